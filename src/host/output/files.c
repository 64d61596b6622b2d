#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

static Status create_folder(Context *ctx, const char *path)
{
    char *partial = context_format(ctx, "%s/", path);
    NEED(partial);
    for (char *slash = strchr(partial + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        if (mkdir(partial, 0777) != 0 && errno != EEXIST)
            return FAIL(ctx, RHEI_RESOURCE, "cannot create the folder \"%s\": %s", partial, strerror(errno));
        *slash = '/';
    }
    return access(partial, W_OK) == 0
               ? RHEI_OK
               : FAIL(ctx, RHEI_RESOURCE, "cannot write to the folder \"%s\": %s", path, strerror(errno));
}

void folder_release(void *claim)
{
    FolderClaim *own = claim;
    if (own && own->is_held)
        close(own->descriptor);
    if (own)
        own->is_held = false;
}

/* A file system that has no locks cannot be guarded. */
Status folder_claim(Context *ctx, const char *path, FolderClaim **claim)
{
    TRY(create_folder(ctx, path));
    FolderClaim *own = context_alloc(ctx, 1, sizeof *own);
    NEED(own && context_defer(ctx, folder_release, own));
    own->descriptor = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    own->is_held = own->descriptor >= 0;
    if (own->is_held && flock(own->descriptor, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
        return FAIL(ctx, RHEI_RESOURCE, "another run is writing to \"%s\"; choose another folder with --out", path);
    *claim = own;
    return RHEI_OK;
}

static void discard(void *handle)
{
    const Draft *draft = handle;
    if (draft->stream)
        fclose(draft->stream);
    if (!draft->committed)
        unlink(draft->temporary);
}

Status draft_begin(Context *ctx, const char *path, Draft **draft)
{
    const char *temporary = context_format(ctx, "%s.rhei.part", path);
    NEED(temporary && (*draft = context_alloc(ctx, 1, sizeof **draft)));
    **draft = (Draft){.ctx = ctx, .path = path, .temporary = temporary};
    NEED(context_defer(ctx, discard, *draft));
    return RHEI_OK;
}

Status draft_open(Context *ctx, const char *path, Draft **draft)
{
    TRY(draft_begin(ctx, path, draft));
    (*draft)->stream = fopen((*draft)->temporary, "wbe");
    return (*draft)->stream ? RHEI_OK : draft_fail(*draft, strerror(errno));
}

Status draft_fail(const Draft *draft, const char *reason)
{
    return FAIL(draft->ctx, RHEI_RESOURCE, "cannot write \"%s\": %s", draft->path, reason);
}

Status draft_check_room(const Draft *draft, double bytes)
{
    struct stat file;
    struct statvfs disk;
    struct rlimit limit;
    if (stat(draft->temporary, &file) != 0 || statvfs(draft->temporary, &disk) != 0 ||
        getrlimit(RLIMIT_FSIZE, &limit) != 0)
        return draft_fail(draft, strerror(errno));
    if (limit.rlim_cur != RLIM_INFINITY && (double)file.st_size + bytes > (double)limit.rlim_cur)
        return draft_fail(draft, strerror(EFBIG));
    const bool disk_is_full = disk.f_blocks > 0 && bytes > (double)disk.f_bavail * (double)disk.f_frsize;
    return disk_is_full ? draft_fail(draft, strerror(ENOSPC)) : RHEI_OK;
}

static bool reaches_disk(const char *path)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    const bool is_synced = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    if (descriptor >= 0)
        close(descriptor);
    return is_synced;
}

static Status commit(Draft *draft, bool durably)
{
    bool failed = false;
    if (draft->stream) {
        failed = ferror(draft->stream);
        failed |= fclose(draft->stream) != 0;
        draft->stream = NULL;
    }
    if (failed || (durably && !reaches_disk(draft->temporary)) || rename(draft->temporary, draft->path) != 0)
        return draft_fail(draft, strerror(errno));
    draft->committed = true;
    return RHEI_OK;
}

Status draft_commit(Draft *draft) { return commit(draft, false); }

Status draft_commit_durably(Draft *draft) { return commit(draft, true); }
