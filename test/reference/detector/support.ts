import { referenceJson } from "../../support/reference.js";

export const detectorJson = (name) => referenceJson("lal/detector", name);
export const nsOf = ([seconds, nanoseconds]) => BigInt(seconds) * 1_000_000_000n + BigInt(nanoseconds);
