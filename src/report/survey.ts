import type { Chunk } from "../model/stream.js";
import type { ReportSection } from "./model.js";
import type { Gatherer, Gathering, Product, Section, WrittenProduct } from "./section.js";

/** The sections that apply to one product, and their gatherers. */
export class Survey {
  private readonly sections: readonly Section[];
  private readonly gatherers: ReadonlyMap<Gathering<unknown>, Gatherer<unknown>>;

  constructor(
    readonly product: Product,
    candidates: readonly Section[],
  ) {
    this.sections = candidates.filter((section) => section.applies(product));
    const gatherings = new Set(this.sections.flatMap((section) => section.gathers ?? []));
    this.gatherers = new Map([...gatherings].map((gathering) => [gathering, gathering(product)]));
  }

  see(chunk: Chunk): void {
    if (chunk.length > 0) for (const gatherer of this.gatherers.values()) gatherer.see(chunk);
  }

  finish(
    written: Pick<WrittenProduct, "accounting" | "frames" | "results">,
  ): (ReportSection & Pick<Section, "shared">)[] {
    const summaries = new Map([...this.gatherers].map(([gathering, gatherer]) => [gathering, gatherer.finish()]));
    const summary = <Summary>(gathering: Gathering<Summary>): Summary => {
      if (!summaries.has(gathering)) throw new Error(`no section lists ${gathering.name} in its gathers`);
      return summaries.get(gathering) as Summary;
    };
    const product: WrittenProduct = { ...this.product, ...written, summary };
    return this.sections
      .map((section) => ({ title: section.title, shared: section.shared, blocks: section.blocks(product) }))
      .filter(({ blocks }) => blocks.length > 0);
  }
}
