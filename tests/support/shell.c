#include "shell.h"

#include <fcntl.h>
#include <ftw.h>
#include <glob.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static const char* scratch;
static pid_t running[16];
static json_t* documents;

int enter_scratch(void** state)
{
    (void)state;
    const char* temporary = getenv("TMPDIR");
    scratch = mkdtemp(text("%s/basin-test-XXXXXX", temporary ? temporary : "/tmp"));
    return scratch ? chdir(scratch) : -1;
}

static int remove_entry(const char* path, const struct stat* status, int type, struct FTW* walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

int leave_scratch(void** state)
{
    (void)state;
    for (size_t i = COUNT(running); i-- > 0;)
        if (running[i] && kill(running[i], SIGTERM) == 0)
            waitpid(running[i], NULL, 0);
    json_decref(documents);
    return nftw(scratch, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static pid_t* slot_of(pid_t pid)
{
    for (size_t i = 0; i < COUNT(running); i++)
        if (running[i] == pid)
            return &running[i];
    check_failed(__FILE__, __LINE__, "too many children");
}

static Child start_on(int input, const char* const* arguments)
{
    static unsigned serial;
    serial++;
    Child child = {0, -1, text("%s/.out-%u", scratch, serial), text("%s/.err-%u", scratch, serial)};
    const int files[] = {input, open(child.out_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600),
                         open(child.err_path, O_WRONLY | O_CREAT | O_CLOEXEC, 0600)};
    pid_t* slot = slot_of(0);
    child.pid = fork();
    if (child.pid == 0) {
        prctl(PR_SET_PDEATHSIG, SIGTERM);
        for (int fd = 0; fd < 3; fd++)
            dup2(files[fd], fd);
        execvp(arguments[0], (char* const*)arguments);
        perror(arguments[0]);
        _exit(127);
    }
    for (int fd = 0; fd < 3; fd++)
        close(files[fd]);
    require(child.pid > 0);
    *slot = child.pid;
    return child;
}

Child start(const char* const* arguments)
{
    return start_on(open("/dev/null", O_RDONLY | O_CLOEXEC), arguments);
}

Child start_piped(const char* const* arguments)
{
    int ends[2];
    require(pipe2(ends, O_CLOEXEC) == 0);
    Child child = start_on(ends[0], arguments);
    child.input = ends[1];
    return child;
}

void type(Child child, const char* lines)
{
    require(write(child.input, lines, strlen(lines)) == (ssize_t)strlen(lines));
}

/* The descriptor stays valid, for finish() to close. */
void end_input(Child child)
{
    const int nothing = open("/dev/null", O_WRONLY | O_CLOEXEC);
    require(dup3(nothing, child.input, O_CLOEXEC) >= 0);
    close(nothing);
}

Result finish(Child child)
{
    int status = 0;
    require(waitpid(child.pid, &status, 0) == child.pid);
    *slot_of(child.pid) = 0;
    if (child.input >= 0)
        close(child.input);
    return (Result){WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                    read_file(child.out_path, NULL), read_file(child.err_path, NULL)};
}

Result stop(Child child, int signal_number)
{
    require(kill(child.pid, signal_number) == 0);
    return finish(child);
}

Result succeeded(Result result, const char* file, int line)
{
    if (result.status != 0)
        check_failed(file, line, "exit status %d: %s", result.status, result.err);
    return result;
}

const json_t* parsed(Result result)
{
    json_t* root = json_loads(result.out, 0, NULL);
    documents = documents ? documents : json_array();
    require(root && json_array_append_new(documents, root) == 0);
    return root;
}

const json_t* item(const json_t* root, const char* path)
{
    for (char* rest = text("%s", path); root && rest;) {
        const char* key = strsep(&rest, ".");
        root = json_is_array(root) ? json_array_get(root, strtoul(key, NULL, 10))
                                   : json_object_get(root, key);
    }
    if (!root)
        check_failed(__FILE__, __LINE__, "the JSON has no %s", path);
    return root;
}

double number(const json_t* root, const char* path)
{
    if (!json_is_number(item(root, path)))
        check_failed(__FILE__, __LINE__, "%s is no number", path);
    return json_number_value(item(root, path));
}

const char* read_file(const char* path, size_t* size)
{
    struct stat status;
    if (stat(path, &status) != 0)
        check_failed(__FILE__, __LINE__, "there is no file %s", path);
    if (strncmp(path, "/proc/", 6) == 0) /* where sizes are not known */
        status.st_size = 1 << 20;
    char* content = lasting((size_t)status.st_size + 1, 1);
    FILE* file = fopen(path, "rb");
    require(file);
    const size_t got = fread(content, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = got;
    return content;
}

void write_file(const char* path, const char* content)
{
    FILE* file = fopen(path, "wb");
    require(file);
    fputs(content, file);
    require(fclose(file) == 0);
}

bool same_bytes(const char* a, const char* b)
{
    size_t size_a = 0, size_b = 0;
    const char *first = read_file(a, &size_a), *second = read_file(b, &size_b);
    return size_a == size_b && memcmp(first, second, size_a) == 0;
}

unsigned count_in(const char* whole, const char* part)
{
    unsigned count = 0;
    for (; (whole = strstr(whole, part)); whole++)
        count++;
    return count;
}

unsigned line_count(const char* whole)
{
    return count_in(whole, "\n");
}

bool has_litter(void)
{
    glob_t found;
    const bool any = glob(".basin-*", 0, NULL, &found) == 0;
    globfree(&found);
    return any;
}

void pause_s(double seconds)
{
    nanosleep(&(struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))}, NULL);
}
