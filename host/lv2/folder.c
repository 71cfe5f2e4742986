#include "lv2/folder.h"

#include "util/text.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct Path {
    char text[PATH_MAX + NAME_MAX + 2]; /* what is cut short is too long for the system as well */
} Path;

static Path join(const char* folder, const char* name)
{
    Path path;
    snprintf(path.text, sizeof path.text, "%s/%s", folder, name);
    return path;
}

static bool cannot_write(const Folder* folder, Error* error)
{
    return FAIL(error, "cannot write '%s': %s", folder->path, strerror(errno));
}

static const char* next_entry(DIR* directory)
{
    for (const struct dirent* entry; directory && (entry = readdir(directory));)
        if (!text_equal(entry->d_name, ".") && !text_equal(entry->d_name, ".."))
            return entry->d_name;
    return NULL;
}

static bool is_empty(const char* path)
{
    DIR* directory = opendir(path);
    if (!directory)
        return false;
    const bool empty = !next_entry(directory);
    closedir(directory);
    return empty;
}

static bool is_ours(const Folder* folder, const char* name)
{
    for (const Tree* file = folder->replaces ? folder->earlier.files->first : NULL; file;
         file = file->next)
        if (text_equal(file->text, name))
            return true;
    return false;
}

static bool make_parents(const char* path)
{
    Path part = join(path, "");
    for (char* slash = part.text; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        if (mkdir(part.text, 0777) != 0 && errno != EEXIST)
            return false;
        *slash = '/';
    }
    return true;
}

static bool find_earlier(Folder* folder, Arena* arena, Error* error)
{
    struct stat status;
    if (lstat(folder->path, &status) != 0)
        return errno == ENOENT || cannot_write(folder, error);
    if (is_empty(folder->path) && S_ISDIR(status.st_mode))
        return true; /* a rename replaces it */
    if (!recipe_read(&folder->earlier, arena, folder->path, error))
        return FAIL(error, "'%s' is in the way, and is not a bundle that basin wrote",
                    folder->path);
    folder->replaces = true;
    folder->target = folder->earlier.folder;
    return access(folder->target, W_OK) == 0 || cannot_write(folder, error);
}

bool folder_open(Folder* folder, Arena* arena, const char* parent, const char* name, Error* error)
{
    const char* path =
        arena_format(arena, "%s%s%s.lv2", parent, text_ends_with(parent, "/") ? "" : "/", name);
    *folder = (Folder){.path = path, .target = path};
    if (!path)
        return FAIL_MEMORY(error);
    if (!make_parents(parent))
        return cannot_write(folder, error);
    if (!find_earlier(folder, arena, error))
        return false;
    const int length = (int)(strrchr(folder->target, '/') - folder->target);
    for (int attempt = 0; !folder->temporary; attempt++) {
        const char* temporary = arena_format(arena, "%.*s/.basin-%d-%d.part", length,
                                             folder->target, (int)getpid(), attempt);
        if (!temporary)
            return FAIL_MEMORY(error);
        if (mkdir(temporary, 0777) == 0)
            folder->temporary = temporary;
        else if (errno != EEXIST)
            return cannot_write(folder, error);
    }
    return true;
}

bool folder_inherits(const Folder* folder, const char* name)
{
    struct stat status;
    const Path path = join(folder->target, name);
    return folder->replaces && !is_ours(folder, name) && lstat(path.text, &status) == 0;
}

FILE* folder_create(const Folder* folder, const char* name, Error* error)
{
    const Path path = join(folder->temporary, name);
    FILE* file = fopen(path.text, "wbxe");
    if (!file)
        cannot_write(folder, error);
    return file;
}

/* Without the flush, a crash could leave empty files in place of the old ones. */
bool folder_finish(const Folder* folder, FILE* file, Error* error)
{
    const bool ok =
        (fflush(file) == 0 && !ferror(file) && (fdatasync(fileno(file)) == 0 || errno == EINVAL)) ||
        cannot_write(folder, error);
    return (fclose(file) == 0 || cannot_write(folder, error)) && ok;
}

/* Not every file system can swap two names in one step. */
static bool swap(const char* a, const char* b)
{
    if (renameat2(AT_FDCWD, a, AT_FDCWD, b, RENAME_EXCHANGE) == 0)
        return true;
    Path aside;
    snprintf(aside.text, sizeof aside.text, "%s.old", a);
    if ((errno != EINVAL && errno != ENOSYS) || rename(b, aside.text) != 0)
        return false;
    if (rename(a, b) == 0)
        return rename(aside.text, a) == 0;
    const int cause = errno;
    (void)rename(aside.text, b);
    errno = cause;
    return false;
}

static bool inherit(const Folder* folder, const char* old, Error* error)
{
    DIR* directory = opendir(old);
    for (const char* name; (name = next_entry(directory));) {
        const Path from = join(old, name), to = join(folder->target, name);
        struct stat status;
        if (is_ours(folder, name))
            unlink(from.text);
        else if (lstat(to.text, &status) != 0)
            (void)rename(from.text, to.text);
    }
    if (directory)
        closedir(directory);
    return rmdir(old) == 0 ||
           FAIL(error, "'%s' is written, but files of the earlier bundle are left in '%s'",
                folder->path, old);
}

bool folder_commit(Folder* folder, Error* error)
{
    const char* temporary = folder->temporary;
    if (folder->replaces ? !swap(temporary, folder->target)
                         : rename(temporary, folder->target) != 0)
        return cannot_write(folder, error);
    folder->temporary = NULL;
    return !folder->replaces || inherit(folder, temporary, error);
}

void folder_close(Folder* folder)
{
    DIR* directory = folder->temporary ? opendir(folder->temporary) : NULL;
    if (directory) {
        for (const char* name; (name = next_entry(directory));)
            unlinkat(dirfd(directory), name, 0);
        closedir(directory);
        rmdir(folder->temporary);
    }
    *folder = (Folder){0};
}
