declare module "snappyjs" {
  export function uncompress(compressed: Uint8Array, maxLength: number): Uint8Array;
}

declare module "seek-bzip" {
  const bunzip: {
    decode(
      input: { readByte(): number; read(target: Buffer, start: number, count: number): number; eof(): boolean },
      output: { writeByte(byte: number): void },
      multistream: boolean,
    ): void;
  };
  export default bunzip;
}
