import { expect, test } from "vitest";
import * as F from "#dist/abi/fcntl.js";
import { onEveryFileSystem } from "../support/file-systems";
import { isPending } from "../support/machines";
import { errnoOf } from "../support/process";

const { F_GETLK, F_SETLK, F_SETLKW, F_RDLCK, F_WRLCK, F_UNLCK } = F;

/** Processes that each have the file open as descriptor 0. */
function openers(spawn, count) {
  return Array.from({ length: count }, () => {
    const process = spawn();
    process.open("f", F.O_RDWR | F.O_CREAT);
    return process;
  });
}

onEveryFileSystem(() => {
  test("readers share a range, and a writer has it alone", ({ spawn }) => {
    const [a, b] = openers(spawn, 2);
    a.lock(0, F_SETLK, F_RDLCK, 10, 10);
    b.lock(0, F_SETLK, F_RDLCK, 15, 10);
    expect(errnoOf(() => b.lock(0, F_SETLK, F_WRLCK, 19, 1))).toBe("EAGAIN");
    b.lock(0, F_SETLK, F_WRLCK, 20, 1);
    expect(b.lock(0, F_GETLK, F_WRLCK)).toEqual({ type: F_RDLCK, start: 10, length: 10, pid: a.pid });
    expect(b.lock(0, F_GETLK, F_RDLCK).type).toBe(F_UNLCK);
  });

  test("a process's locks merge where they touch, and split where it unlocks", ({ spawn }) => {
    const [a, b] = openers(spawn, 2);
    a.lock(0, F_SETLK, F_WRLCK, 0, 10);
    a.lock(0, F_SETLK, F_WRLCK, 10, 0);
    expect(b.lock(0, F_GETLK, F_RDLCK, 5, 1)).toMatchObject({ start: 0, length: 0 });
    a.lock(0, F_SETLK, F_UNLCK, 8, -3);
    expect(b.lock(0, F_GETLK, F_RDLCK, 0, 6)).toMatchObject({ start: 0, length: 5 });
    expect(b.lock(0, F_GETLK, F_RDLCK, 5, 3).type).toBe(F_UNLCK);
    expect(b.lock(0, F_GETLK, F_RDLCK, 5, 4)).toMatchObject({ start: 8, length: 0 });
  });

  test("a lock needs a sound range, and a descriptor open in its direction", ({ p }) => {
    p.writeFile("f", "");
    const fd = p.open("f");
    expect(errnoOf(() => p.lock(fd, F_SETLK, F_WRLCK))).toBe("EBADF");
    expect(errnoOf(() => p.lock(fd, F_SETLK, F_RDLCK, -1))).toBe("EINVAL");
    expect(errnoOf(() => p.lock(fd, F_SETLK, F_RDLCK, 2, -3))).toBe("EINVAL");
    expect(errnoOf(() => p.lock(fd, F_SETLK, 9))).toBe("EINVAL");
  });

  test("F_SETLKW fixes its range before it sleeps", async ({ spawn }) => {
    const [a, b] = openers(spawn, 2);
    a.write(0, "12345");
    a.lock(0, F_SETLK, F_WRLCK);
    const waiting = b.eventually(() => b.lock(0, F_SETLKW, F_WRLCK, 0, 1, F.SEEK_END));
    expect(await isPending(waiting)).toBe(true);
    a.write(0, "67890");
    a.lock(0, F_SETLK, F_UNLCK);
    await waiting;
    expect(a.lock(0, F_GETLK, F_WRLCK)).toEqual({ type: F_WRLCK, start: 5, length: 1, pid: b.pid });
  });

  test("closing any descriptor of a file drops the process's locks on it", ({ spawn }) => {
    const [a, b] = openers(spawn, 2);
    a.lock(0, F_SETLK, F_WRLCK);
    a.link("f", "alias");
    a.close(a.open("alias"));
    expect(b.lock(0, F_GETLK, F_WRLCK).type).toBe(F_UNLCK);
  });

  test("a wait that would close a circle is EDEADLK", async ({ spawn }) => {
    const [a, b, c] = openers(spawn, 3);
    [a, b, c].forEach((process, byte) => process.lock(0, F_SETLK, F_WRLCK, byte, 1));
    const first = a.eventually(() => a.lock(0, F_SETLKW, F_WRLCK, 1, 1));
    const second = b.eventually(() => b.lock(0, F_SETLKW, F_WRLCK, 2, 1));
    expect(errnoOf(() => c.lock(0, F_SETLKW, F_WRLCK, 0, 1))).toBe("EDEADLK");
    c.exit();
    await second;
    expect(await isPending(first)).toBe(true);
    b.exit();
    await first;
  });

  test("a flock lock belongs to the open file, and lasts until its last close", async ({ spawn }) => {
    const [a, b] = openers(spawn, 2);
    const copy = a.dup(0);
    a.call("flock", 0, F.LOCK_EX);
    expect(errnoOf(() => a.call("flock", a.open("f"), F.LOCK_SH | F.LOCK_NB))).toBe("EAGAIN");
    const waiting = b.eventually(() => b.call("flock", 0, F.LOCK_SH));
    a.close(0);
    expect(await isPending(waiting)).toBe(true);
    a.close(copy);
    await waiting;
  });
});
