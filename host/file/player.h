/* Plays files into a live session. A thread reads ahead, so that a slow disk holds up nobody. */
#ifndef BASIN_FILE_PLAYER_H
#define BASIN_FILE_PLAYER_H

#include "file/inputs.h"
#include "session/supply.h"

typedef struct Player Player;

/* `inputs` are ready to be read, and outlive the player. `info` has their rate, and may name them.
 * NULL on failure. */
Player* player_new(Inputs* inputs, const EngineInfo* info, Error* error);

/* Accepts NULL. */
void player_free(Player* self);

/* For session_supply(). */
Supply player_supply(Player* self);

/* For how many frames it has played on since the inputs ended; -1 until then. */
int64_t player_frames_past_end(const Player* self);

/* False once reading has failed. The inputs end there. */
bool player_check(const Player* self, Error* error);

/* Whether the disk has been too slow since the last call. */
bool player_take_stall(Player* self);

#endif
