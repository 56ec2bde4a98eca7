/** Names for SMT-LIB text. Whatever a model calls a thing, its name here is one plain symbol that means nothing else. */

const RESERVED = new Set(
  `_ as let par match exists forall lambda assert check echo exit pop push reset true false not and or xor implies iff
  ite if distinct equals equiv div mod rem abs div0 mod0 rem0 divisible iand to_int to_real is_int select store const
  map default union intersection difference complement subset setminus member insert singleton card choose join product
  transpose tclosure iden comprehension bag eqrange concat extract repeat rotate_left rotate_right sign_extend zero_extend
  int2bv nat2bv mkbv bit0 bit1 bit2bool sin cos tan cot sec csc asin acos atan arcsin arccos arctan arccot arcsec arccsc
  sinh cosh tanh asinh acosh atanh exp sqrt pi euler power is update tuple mkTuple nil cons head tail emp pto sep wand
  witness pble pbge pbeq fp to_fp to_fp_unsigned NaN RNE RNA RTP RTN RTZ roundNearestTiesToEven roundNearestTiesToAway
  roundTowardPositive roundTowardNegative roundTowardZero char include simplify oeq bool Bool Int Real Array String
  BitVec bv Set Seq List Bag Table Tuple Relation RegLan RegEx Unicode StringSequence FiniteSet FloatingPoint Float16
  Float32 Float64 Float128 RoundingMode Proof BINARY DECIMAL HEXADECIMAL NUMERAL STRING`.split(/\s+/),
);
const THEORY_PREFIX = /^(bv|(str|seq|re|set|bag|fp|int|real|table|tuple|rel|ff|sep|char|dt|fmf)\.)/;

export class Names {
  private readonly taken = new Set<string>();

  /** A symbol like `wanted` that nothing else has. */
  fresh(wanted: string): string {
    const plain = wanted.replace(/[^A-Za-z0-9_.$]/gu, (c) => (c < "\x7f" ? "_" : `u${c.codePointAt(0)!.toString(16)}`));
    const base = /^[A-Za-z$_]/.test(plain) && !RESERVED.has(plain) && !THEORY_PREFIX.test(plain) ? plain : `$${plain}`;
    let name = base;
    for (let n = 2; this.taken.has(name); n++) name = `${base}.${n}`;
    this.taken.add(name);
    return name;
  }
}

/** A comment that no text can break out of. */
export function comment(text: string): string {
  return `; ${text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, " ")}`.trimEnd();
}
