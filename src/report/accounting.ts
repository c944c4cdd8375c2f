import type { Accounting } from "../model/account.js";
import { talliedFields } from "../model/chunks.js";
import type { ReportedProduct } from "./compose.js";
import { type Block, paragraph, type ReportSection, type Table } from "./model.js";
import { formatPercent } from "./text.js";

const REASONS: Readonly<Record<string, string>> = {
  "not-a-photon": "a marker in the telemetry",
  "outside-gti": "outside good time",
  selection: "failed a condition",
  "no-time": "its time is null",
  "orbit-gap": "not covered by the orbit",
};

export function accountingSection(products: readonly ReportedProduct[]): ReportSection {
  const groups = new Map<string, ReportedProduct[]>();
  for (const product of products) {
    const { read, written, dropped, derived = [] } = product.written.accounting;
    const key = JSON.stringify([read, written, dropped, derived.map(({ stage, dropped }) => [stage, dropped])]);
    groups.set(key, [...(groups.get(key) ?? []), product]);
  }
  const blocks = [...groups.values()].flatMap((group): Block[] => {
    const { accounting } = group[0].written;
    const names = group.map(({ name }) => name).join(", ");
    return [
      ...(products.length > 1
        ? [paragraph(groups.size > 1 ? `For ${names}:` : "The same holds for every product.")]
        : []),
      balanceTable(accounting, "Read", accounting.derived?.[0]?.stage),
      ...(accounting.derived ?? []).map((balance, i, all) =>
        balanceTable(balance, `Made by ${balance.stage}`, all[i + 1]?.stage),
      ),
    ];
  });
  return { title: `Where every ${products.some(countsPhotons) ? "photon" : "row"} went`, blocks };
}

function countsPhotons({ survey, written }: ReportedProduct): boolean {
  if (!survey) return false;
  const { kind, header } = survey.product;
  const counts = talliedFields(header.fields).some(({ role }) => role === "counts");
  return kind === "events" || counts || "search" in written.results;
}

function balanceTable({ read, written, dropped }: Accounting, origin: string, nextStage: string | undefined): Table {
  const fates: [string, number][] = [
    [origin, read],
    ...Object.entries(dropped).map(([reason, count]): [string, number] => [
      `Dropped: ${reason}${Object.hasOwn(REASONS, reason) ? ` (${REASONS[reason]})` : ""}`,
      count,
    ]),
    [nextStage ? `Went into ${nextStage}` : "Written", written],
  ];
  const rows = fates.map(([fate, count]) => [fate, count, formatPercent(count, read)]);
  return { type: "table", columns: ["Fate", "Number", "Share"], rows };
}
