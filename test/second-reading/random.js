// Seeded random choices.

export class Random {
  /** The seeds are numbers or strings. */
  constructor(...seeds) {
    this.state = 2166136261;
    for (const letter of seeds.join()) this.state = Math.imul(this.state ^ letter.charCodeAt(0), 16777619);
  }

  /** In [0, 1), by the Mulberry32 generator. */
  fraction() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  below(n) {
    return Math.floor(this.fraction() * n);
  }

  chance(p) {
    return this.fraction() < p;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** Between `least` and `most` results of `make`. */
  some(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, i) => make(i));
  }

  /** Tries options `[weight, make]` at random until one gives a result. A weight may be `false`. */
  first(options) {
    const open = options.filter(([weight]) => weight > 0);
    while (open.length > 0) {
      let left = this.fraction() * open.reduce((sum, [weight]) => sum + weight, 0);
      let i = 0;
      while (i < open.length - 1 && left >= open[i][0]) left -= open[i++][0];
      const made = open.splice(i, 1)[0][1]();
      if (made) return made;
    }
    return undefined;
  }
}
