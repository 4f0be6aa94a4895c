import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";

/**
 * Runs a program and returns what it prints. Its messages go to the terminal, and its failure is an exception.
 * @param {string} program
 * @param {string[]} parameters
 * @returns {string}
 */
export function run(program, ...parameters) {
  return execFileSync(program, parameters, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

/**
 * Runs a package's script. Windows could not start it by its name alone.
 * @param {string} script
 * @param {string[]} parameters
 * @returns {string}
 */
export function runTool(script, ...parameters) {
  return run(process.execPath, fileURLToPath(new URL(`../node_modules/${script}`, import.meta.url)), ...parameters);
}
