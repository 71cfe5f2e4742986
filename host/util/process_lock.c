#include "util/process_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/file.h>
#include <unistd.h>

static pthread_mutex_t fallback = PTHREAD_MUTEX_INITIALIZER;

/* All copies share the process's folder in /proc, which can be locked. A child of fork() has
   another, so it never waits for a thread that it does not have. */
ProcessLock process_lock(void)
{
    const int fd = open("/proc/self", O_RDONLY | O_CLOEXEC);
    int status = -1;
    while (fd >= 0 && (status = flock(fd, LOCK_EX)) != 0 && errno == EINTR)
        continue;
    if (status == 0)
        return (ProcessLock){fd};
    if (fd >= 0)
        close(fd);
    pthread_mutex_lock(&fallback);
    return (ProcessLock){-1};
}

void process_unlock(ProcessLock lock)
{
    if (lock.fd < 0) {
        pthread_mutex_unlock(&fallback);
        return;
    }
    flock(lock.fd, LOCK_UN); /* closing would not do, had the process forked meanwhile */
    close(lock.fd);
}
