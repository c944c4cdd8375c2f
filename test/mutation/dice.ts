import { createHash } from "node:crypto";
import { Random } from "../../src/stats/random.js";

/** Random choices that depend only on the words given. */
export class Dice {
  constructor(...words) {
    this.random = new Random(createHash("sha256").update(words.join("\n")).digest().readInt32LE(0));
  }

  below(count) {
    return Math.floor(this.random.uniform() * count);
  }

  oneIn(count) {
    return this.below(count) === 0;
  }

  pick(items) {
    return items[this.below(items.length)];
  }
}
