// Compiles kernel/ to WebAssembly with AssemblyScript, which also checks its types.
import asc from "assemblyscript/asc";

/** The kernel allocates nothing and throws nothing, so it needs neither a garbage collector nor `abort`. */
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "stub", "--use", "abort=", "--exportTable"];

/** The source of a JavaScript module that holds the kernel. */
export async function kernelModule() {
  let binary;
  const { error } = await asc.main(["kernel/index.ts", "--outFile", "kernel.wasm", ...FLAGS], {
    stderr: process.stderr,
    writeFile: (_name, contents) => {
      binary = Buffer.from(contents);
    },
  });
  // The compiler has printed all that there is to say, so the build ends without a stack trace.
  if (error) process.exit(1);
  return `export const KERNEL_BASE64 = "${binary.toString("base64")}";\n`;
}
