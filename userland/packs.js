/**
 * Which programs are built into which module, or pack. A machine has `base` from the start, and loads any
 * other pack when one of its programs is first run. So every page pays for what is in `base`.
 *
 * A new pack needs only an entry here. A new program needs none: what no pack names goes into DEFAULT_PACK.
 * Moving a program to another pack changes nothing that a machine has stored.
 */
export const PACKS = {
  base: `sh test echo printf kill pwd true false sleep env basename dirname
    cat ls cp mv rm ln mkdir rmdir chmod head tail tee wc sort`,
  text: `grep egrep fgrep cut tr uniq seq awk sed ed
    diff patch cmp comm join paste expand unexpand fold cols nl rev tac split sponge tsort expr od hexdump strings`,
  archive: `tar gzip gunzip zcat base64 uuencode uudecode cksum md5sum
    sha1sum sha224sum sha256sum sha384sum sha512sum sha512-224sum sha512-256sum`,
};

export const DEFAULT_PACK = "system";

/** Further files in /bin for a program. It can tell which of them it is by `bundledName`. */
export const ALIASES = { sh: ["bash"], test: ["["] };
