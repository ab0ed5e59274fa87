// Package netfs recognises network file systems.
package netfs

import "golang.org/x/sys/unix"

var shared = map[uint32]string{
	unix.NFS_SUPER_MAGIC: "NFS", unix.SMB_SUPER_MAGIC: "SMB", unix.SMB2_SUPER_MAGIC: "SMB2", unix.CIFS_SUPER_MAGIC: "CIFS",
	unix.CEPH_SUPER_MAGIC: "Ceph", unix.AFS_SUPER_MAGIC: "AFS", unix.AFS_FS_MAGIC: "kAFS", unix.V9FS_MAGIC: "9P", unix.OCFS2_SUPER_MAGIC: "OCFS2",
	unix.FUSE_SUPER_MAGIC: "FUSE, as for SSHFS and GlusterFS",
	0x0bd00bd0:            "Lustre", 0x47504653: "GPFS", 0x19830326: "BeeGFS", 0x01161970: "GFS2", 0xaad7aaea: "PanFS",
}

// Holds tells whether a folder lies on a file system that other machines may share.
func Holds(folder string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(folder, &fs) == nil && shared[uint32(fs.Type)] != ""
}
