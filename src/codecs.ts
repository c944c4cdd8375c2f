/** The compression of frame buffers. Each library is loaded when it is first needed. */
export interface Codec {
  /** Arrow's number for it. */
  readonly id: number;
  compress(data: Uint8Array): Promise<Uint8Array>;
  decompress(packed: Uint8Array, size: number): Promise<Uint8Array>;
}

let zstdReady: Promise<typeof import("@bokuweb/zstd-wasm")> | undefined;
let lz4Ready: Promise<typeof import("lz4-napi")> | undefined;

function zstd(): NonNullable<typeof zstdReady> {
  zstdReady ??= import("@bokuweb/zstd-wasm").then(async (module) => {
    await module.init();
    return module;
  });
  return zstdReady;
}

function lz4(): NonNullable<typeof lz4Ready> {
  lz4Ready ??= import("lz4-napi");
  return lz4Ready;
}

export const CODECS: Readonly<Record<"lz4" | "zstd", Codec>> = {
  lz4: {
    id: 0,
    compress: async (data) => (await lz4()).compressFrame(data),
    decompress: async (packed) => (await lz4()).decompressFrame(packed),
  },
  zstd: {
    id: 1,
    compress: async (data) => (await zstd()).compress(data, 3),
    decompress: async (packed, size) => (await zstd()).decompress(packed, { defaultHeapSize: size }),
  },
};
