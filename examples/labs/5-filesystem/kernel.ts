/** The entry point of a kernel that has numfs: the usual one, and one more type that `mount` knows. */
import { vfs_attach } from "../../../kernel/syscalls/fs/mount";
import { Mount } from "../../../vfs/mount";
import { NumfsMount } from "./numfs";

export * from "../../../kernel/main";

vfs_attach("numfs", (flags: i32): Mount | null => new NumfsMount(flags));
