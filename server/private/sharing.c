/* Who is there is told by locks on two bytes of the address file, so nothing goes stale when a
 * process is killed. The host locks HOST_BYTE throughout. Guests share a lock on DOOR_BYTE, which
 * the host holds alone while it starts and while it stops. */
#include "private/sharing.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

enum { HOST_BYTE, DOOR_BYTE };
enum { MOST_TRIES = 1000, LONGEST_PAUSE_US = 10000 };

enum entry { ENTERED, TRY_AGAIN, REFUSED };

static bool set_lock(int fd, int command, short type, int first_byte, int last_byte)
{
    struct flock lock = {
        .l_type = type, .l_start = first_byte, .l_len = last_byte - first_byte + 1};
    return fcntl(fd, command, &lock) == 0;
}

static bool has_host(int fd)
{
    struct flock lock = {.l_type = F_WRLCK, .l_start = HOST_BYTE, .l_len = 1};
    return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type != F_UNLCK;
}

/* A host removes the file as it leaves, and a lock on a removed file excludes nobody. */
static bool is_removed(int fd)
{
    struct stat status;
    return fstat(fd, &status) != 0 || !status.st_nlink;
}

static bool is_ours(int fd)
{
    struct stat status;
    return fstat(fd, &status) == 0 && S_ISREG(status.st_mode) && status.st_uid == geteuid();
}

static bool read_address(struct sharing *sharing)
{
    struct private_address *address = &sharing->address;
    _Static_assert(sizeof address->url == 64 && sizeof address->token == 33, "as in sscanf below");
    char text[256] = "";
    return pread(sharing->fd, text, sizeof text - 1, 0) > 0 &&
           sscanf(text, "OCBA_URL=%63s OCBA_TOKEN=%32s", address->url, address->token) == 2;
}

static enum entry try_to_enter(struct sharing *sharing, struct buffer *why)
{
    int fd = sharing->fd = open(sharing->path, O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600);
    if (fd >= 0 && !is_ours(fd)) {
        buffer_printf(why, "%s belongs to another user", sharing->path);
        return REFUSED;
    }
    if (fd < 0 || !set_lock(fd, F_OFD_SETLKW, F_RDLCK, DOOR_BYTE, DOOR_BYTE)) {
        buffer_printf(why, "%s (at %s)", strerror(errno), sharing->path);
        return REFUSED;
    }
    if (has_host(fd))
        return read_address(sharing) ? ENTERED : TRY_AGAIN;
    sharing->is_host = set_lock(fd, F_OFD_SETLK, F_WRLCK, HOST_BYTE, DOOR_BYTE) && !is_removed(fd);
    return sharing->is_host ? ENTERED : TRY_AGAIN;
}

bool sharing_begin(struct sharing *sharing, const char *file, struct buffer *why)
{
    /* With links followed, so that every name of the file leads to the same address. */
    char *real = realpath(file, NULL);
    struct buffer path = {0};
    buffer_printf(&path, "%s.address", real ? real : file);
    free(real);
    *sharing = (struct sharing){.path = buffer_take(&path), .fd = -1};
    for (int tries = 0; tries < MOST_TRIES; tries++) {
        enum entry entry = try_to_enter(sharing, why);
        if (entry != TRY_AGAIN)
            return entry == ENTERED;
        close(sharing->fd);
        sharing->fd = -1;
        usleep(randombytes_uniform(LONGEST_PAUSE_US));
    }
    buffer_text(why, "another program holds it, and has lost its daemon. Stop that program");
    return false;
}

bool sharing_publish(struct sharing *sharing, const struct private_address *address)
{
    fchmod(sharing->fd, 0600); /* the file may be older than this process */
    return ftruncate(sharing->fd, 0) == 0 &&
           dprintf(sharing->fd, "OCBA_URL=%s\nOCBA_TOKEN=%s\n", address->url, address->token) > 0 &&
           set_lock(sharing->fd, F_OFD_SETLK, F_UNLCK, DOOR_BYTE, DOOR_BYTE);
}

bool sharing_shut(struct sharing *sharing)
{
    return set_lock(sharing->fd, F_OFD_SETLK, F_WRLCK, DOOR_BYTE, DOOR_BYTE);
}

void sharing_end(struct sharing *sharing)
{
    if (sharing->is_host)
        unlink(sharing->path);
    if (sharing->fd >= 0)
        close(sharing->fd);
    free(sharing->path);
}
