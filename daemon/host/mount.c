/* The size and use of a mounted file system. Every call here can hang on a dead network disk. */
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include "host/samples.h"
#include "host/sandbox.h"

#define NOT_MOUNTED "nothing is mounted there; give a mount point that df lists"

static bool is_on_device_of(const struct statx *own, const char *folder)
{
	struct statx other;

	return statx(AT_FDCWD, folder, AT_STATX_DONT_SYNC, 0, &other) != 0 ||
	       (own->stx_dev_major == other.stx_dev_major &&
		own->stx_dev_minor == other.stx_dev_minor);
}

/* The sandbox mounts folders of the disks again, so being the root of a mount is not enough. Nor is
 * having a device of its own, which every subvolume of btrfs has. */
static bool is_mount_point(int fd, const char *path)
{
	char *real = realpath(path, NULL);
	struct statx own;
	bool is_one = real && strcmp(real, "/") == 0;

	if (real && !is_one && statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, 0, &own) == 0)
		is_one = !(own.stx_attributes_mask & ~own.stx_attributes & STATX_ATTR_MOUNT_ROOT) &&
			 !is_on_device_of(&own, "/") && !is_on_device_of(&own, dirname(real));
	free(real);
	return is_one;
}

static const char *cause_of(int failure)
{
	if (failure == ENOENT || failure == ENOTDIR)
		return NOT_MOUNTED;
	if (failure == EACCES)
		return "no permission to reach it; let everyone enter the folders above it";
	return "the disk gives an error; see what df says";
}

/* Returns why it cannot, or NULL. */
static const char *measure(int fd, const char *path, struct fact *fact)
{
	struct statvfs disk;

	if (!is_mount_point(fd, path))
		return NOT_MOUNTED;
	if (fstatvfs(fd, &disk) != 0)
		return cause_of(errno);

	/* As df counts: the blocks reserved for root are neither used nor free, and it rounds up.
	 */
	uint64_t used = disk.f_blocks - disk.f_bfree, usable = used + disk.f_bavail;

	if (!usable)
		return "what is mounted there has no size";

	uint64_t percent = (100 * used + usable - 1) / usable;

	fact->number = (double)percent;
	fact->bytes.used = (double)used * (double)disk.f_frsize;
	fact->bytes.free = (double)disk.f_bavail * (double)disk.f_frsize;
	fact->bytes.total = (double)disk.f_blocks * (double)disk.f_frsize;
	return NULL;
}

void sample_mount(struct sample *sample)
{
	struct fact *fact = &sample->facts[0];

	if (sandbox_hides(sample->path)) {
		fact->cause = SANDBOX_HIDES_IT;
		return;
	}

	/* With one descriptor for the check and the figures, no unmount can come between them. */
	int fd = open(sample->path, O_PATH | O_DIRECTORY | O_CLOEXEC);

	fact->cause = fd < 0 ? cause_of(errno) : measure(fd, sample->path, fact);
	fact->known = !fact->cause;
	if (fd >= 0)
		close(fd);
}
