/** namei's arguments and findings, as a trace shows them. */
import { choiceName, flagNames } from "../../kernel/base/trace/show";
import { BENEATH, FOLLOW, LOCKPARENT, NameiOp, NOCACHE, WANTPARENT } from "../componentname";
import { CacheAnswer } from "./namecache";

export function showNameiOp(op: NameiOp): string {
  const names = "LOOKUP CREATE DELETE RENAME";
  return choiceName(op, names, [NameiOp.LOOKUP, NameiOp.CREATE, NameiOp.DELETE, NameiOp.RENAME]);
}

export function showNameiFlags(flags: i32): string {
  const names = "FOLLOW WANTPARENT LOCKPARENT NOCACHE BENEATH";
  return flagNames(flags, names, [FOLLOW, WANTPARENT, LOCKPARENT, NOCACHE, BENEATH]);
}

export function showCacheAnswer(answer: CacheAnswer): string {
  return choiceName(answer, "miss found absent", [CacheAnswer.Miss, CacheAnswer.Found, CacheAnswer.Absent]);
}
