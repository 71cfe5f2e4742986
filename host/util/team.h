/* Threads that help with a piece of work while its owner waits for it. This is not for real time.
 *
 * They start when they are first wanted. A network hands out work every few microseconds, so they
 * watch for more for a moment before they sleep. */
#ifndef BASIN_UTIL_TEAM_H
#define BASIN_UTIL_TEAM_H

#include <basin/plugin.h>

typedef struct Team Team;

/* With the owner's, it has at most a thread for each core. NULL if that leaves it no helper, or if
   memory runs out. All that follows accepts NULL. */
Team* team_new(uint32_t threads);
void team_free(Team* team);

const BasinTeam* team_offer(Team* team);

/* Counts the threads that are at other work, the owner's too. If that is all, it works alone. */
void team_occupy(Team* team, int change);

/* How many cores the process may use. */
uint32_t team_core_count(void);

#endif
