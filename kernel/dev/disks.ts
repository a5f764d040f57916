/** The machine's disks. The host attaches them as it boots, and they stay until it closes. */
import { Errno } from "../../abi/errno";
import { Disk } from "../../vfs/block/disk";
import { DevfsMount } from "../../vfs/fs/devfs/devfs";
import { Mount, mounts } from "../../vfs/mount";

const disks = new Array<Disk>();

/** Gives the host's next disk a node in the first devfs, which is /dev. */
export function attachDisk(size: i64, isReadOnly: bool): Disk {
  let index = 0;
  while (!(mounts[index] instanceof DevfsMount)) index++;
  const devfs = mounts[index] as DevfsMount;
  const disk = new Disk(devfs, devfs.nextFileid(), disks.length, size, isReadOnly);
  devfs.top.add(disk.deviceName, disk);
  disks.push(disk);
  return disk;
}

/** Whether `mount` has the node of a disk that is mounted. */
export function hasDiskInUse(mount: Mount): bool {
  for (let i = 0; i < disks.length; i++) if (disks[i].mount == mount && disks[i].mounted) return true;
  return false;
}

/** The machine is closing, and has no processes left. Errors: EIO if changes have been lost. */
export function disk_finish(unit: i32): Errno {
  if (unit >= disks.length) return Errno.OK;
  const disk = disks[unit];
  const mount = disk.mounted;
  if (mount) mount.finish();
  return disk.isBehind ? Errno.EIO : Errno.OK;
}
