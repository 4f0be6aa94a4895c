/** The first element that matches. The page is ours, so there is one. */
export function find<Found extends Element = HTMLElement>(parent: ParentNode, selector: string): Found {
  const found = parent.querySelector<Found>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Unlike `disabled`, this leaves the focus on the button. `onPress` then ignores it. */
export function setEnabled(button: HTMLElement, isEnabled: boolean): void {
  button.setAttribute("aria-disabled", String(!isEnabled));
}

export function onPress(button: HTMLElement, action: () => void): void {
  button.addEventListener("click", () => {
    if (button.getAttribute("aria-disabled") !== "true") action();
  });
}

/** Has a screen reader say what the eye sees by itself. */
export function announce(text: string): void {
  find(document, "#announcer").textContent = text;
}
