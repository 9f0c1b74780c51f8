/** The kernel's WebAssembly module, in base64. `scripts/generate.js` compiles it from the folder `kernel/`. */
export declare const KERNEL_BASE64: string;
