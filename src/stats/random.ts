/** A seeded source of random numbers: a Weyl sequence through MurmurHash3's 32-bit finalizer. */
export class Random {
  constructor(private state: number) {}

  /** In (0, 1). */
  uniform(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.state ^ (this.state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return (((bits ^ (bits >>> 16)) >>> 0) + 0.5) / 2 ** 32;
  }

  exponential(): number {
    return -Math.log(this.uniform());
  }

  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** The arrivals of a unit-rate process before `mean`. Meant for small means. */
  poisson(mean: number): number {
    let count = 0;
    for (let waited = this.exponential(); waited < mean; waited += this.exponential()) count++;
    return count;
  }
}
