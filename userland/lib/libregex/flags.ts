/** How a pattern is read, and the limits on it. */

/** Extended syntax. Without it, the syntax is basic. */
export const REG_EXTENDED = 0x1;
export const REG_ICASE = 0x2;
/** ^ and $ also match beside a newline, which neither . nor [^x] matches. */
export const REG_NEWLINE = 0x4;
/** No character is special. */
export const REG_LITERAL = 0x8;
/** A match must be the whole text. */
export const REG_WHOLE = 0x10;
/** A match must have no word character on either side. */
export const REG_WORDS = 0x20;
/**
 * awk's dialect, which is extended: \a \b \f \n \r \t \v \NNN \xHH; \y for a word boundary; a
 * backslash quotes inside brackets too; no back-references; . and [^x] match a stray byte.
 */
export const REG_AWK = 0x40;

/** The greatest count in {m,n}. */
export const RE_DUP_MAX = 32767;
/** How deeply groups and repetitions may nest. */
export const NESTING_MAX = 200;
/** About how many characters and operators a pattern may have, once its counts are written out. */
export const PROGRAM_MAX = 1 << 21;
/** Later groups still group, but where they matched is not recorded. */
export const GROUPS_MAX = 31;

/** In place of an offset: there is no match, or a group took no part in it. */
export const NOWHERE = -1;
