/** The build puts it in. */
declare const PACKED_MODULE: string;

export const packedModule = PACKED_MODULE;
