/* One lock for a whole process, however many copies of this code it has loaded: each LV2 bundle
 * brings its own, and so does libbasin. They share no variable that could be a mutex. */
#ifndef BASIN_UTIL_PROCESS_LOCK_H
#define BASIN_UTIL_PROCESS_LOCK_H

typedef struct ProcessLock {
    int fd;
} ProcessLock;

/* Waits for it. Without /proc it holds off only the threads that use this copy of the code. */
ProcessLock process_lock(void);
void process_unlock(ProcessLock lock);

#endif
