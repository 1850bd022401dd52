/** The models that are too large to ship, and come from the Hugging Face hub at their first use. */

export interface HubFile {
  readonly path: string;
  readonly bytes: number;
  readonly sha256: string;
}

export interface HubModel {
  readonly name: string;
  readonly title: string;
  readonly licence: string;
  readonly repository: string;
  readonly revision: string;
  readonly files: Readonly<Record<'config' | 'tokenizer' | 'weights', HubFile>>;
  /** Roughly, and never too few. */
  readonly bundleBytes: number;
}

export const PARAKEET: HubModel = {
  name: 'parakeet',
  title: "NVIDIA's Parakeet TDT 0.6B v3",
  licence: 'CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)',
  repository: 'nvidia/parakeet-tdt-0.6b-v3',
  revision: '541d1f99c6b0c3cd0b11a95167540bb8edefd82b',
  files: {
    config: {
      path: 'config.json',
      bytes: 1153,
      sha256: 'e747b85e1bdfd300c8b8ac63bac8dd5221f8fe9bc275b48d06c735fcd6971b6e',
    },
    tokenizer: {
      path: 'tokenizer.json',
      bytes: 1_159_960,
      sha256: 'bd321b096832a3f270bd3b2a88823957920f1a5c5ada71114a26ea729d0cbe91',
    },
    weights: {
      path: 'model.safetensors',
      bytes: 2_508_311_120,
      sha256: '3a2026366188c8c68598edbbff92f8d11590a08e0ae2e6775544e7b07d6a5e11',
    },
  },
  bundleBytes: 650e6,
};

export const HUB_MODELS: readonly HubModel[] = [PARAKEET];

export function hubModel(name: string | undefined): HubModel | undefined {
  return HUB_MODELS.find((model) => model.name === name);
}
