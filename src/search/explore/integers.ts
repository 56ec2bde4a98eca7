/**
 * Integers of any size as 32-bit codes. One below `BIG` in size is its own code. Any other is `BIG` plus the tuple of its
 * digits, with its own sign. So equal integers have equal codes, and a small one compares rightly with any code.
 */
import { floorDivide } from "../../core/logic/build.js";
import { Tuples } from "./tuples.js";
import { COST } from "./work.js";

export const BIG: number = 2 ** 30;
const DIGIT = BigInt(BIG);
/** In digits. Nothing but repeated squaring gets here, and its next step would take seconds. */
const LONGEST = 1000;
const SAFE = 2 ** 52;

export function isSmall(code: number): boolean {
  return code < BIG && code > -BIG;
}

export class Integers {
  work = 0;
  private readonly digits = new Tuples();

  /** `onTooLong` is told of a product that is not made. */
  constructor(private readonly onTooLong: () => void) {}

  code(value: bigint): number {
    if (value < DIGIT && value > -DIGIT) return Number(value);
    const digits: number[] = [];
    for (let rest = value < 0n ? -value : value; rest > 0n; rest /= DIGIT) digits.push(Number(rest % DIGIT));
    this.work += COST.big * digits.length;
    return (value < 0n ? -1 : 1) * (BIG + this.digits.list(digits));
  }

  value(code: number): bigint {
    if (isSmall(code)) return BigInt(code);
    this.work += COST.big;
    const size = this.digits.items(Math.abs(code) - BIG).reduceRight((sum, digit) => sum * DIGIT + BigInt(digit), 0n);
    return code < 0 ? -size : size;
  }

  /** The code of a whole number that a double holds. */
  of(value: number): number {
    return isSmall(value) ? value : this.code(BigInt(value));
  }

  /** A double that is at most the integer, and that can be counted on from. */
  below(code: number): number {
    const value = isSmall(code) ? code : Number(this.value(code));
    return value < -SAFE ? -Infinity : Math.min(value, SAFE);
  }

  above(code: number): number {
    return 0 - this.below(0 - code);
  }

  less(a: number, b: number): boolean {
    return isSmall(a) || isSmall(b) ? a < b : this.value(a) < this.value(b);
  }

  add(a: number, b: number): number {
    return isSmall(a) && isSmall(b) && isSmall(a + b) ? a + b : this.code(this.value(a) + this.value(b));
  }

  sub(a: number, b: number): number {
    return this.add(a, 0 - b);
  }

  mul(a: number, b: number): number {
    if (isSmall(a) && isSmall(b) && isSmall(a * b)) return (a * b) | 0;
    const length = (code: number): number => (isSmall(code) ? 1 : this.digits.length(Math.abs(code) - BIG));
    if (length(a) + length(b) <= LONGEST) return this.code(this.value(a) * this.value(b));
    this.onTooLong();
    return 0;
  }

  div(a: number, b: number): number {
    if (b === 0) return 0;
    return isSmall(a) && isSmall(b) ? Math.floor(a / b) | 0 : this.code(floorDivide(this.value(a), this.value(b)));
  }

  rem(a: number, b: number): number {
    if (b === 0) return 0;
    return isSmall(a) && isSmall(b) ? (a % b) | 0 : this.code(this.value(a) % this.value(b));
  }
}
