/* Tells the user when the patch is too heavy for the machine, and which node is. */
#ifndef BASIN_CONTROL_OVERLOAD_H
#define BASIN_CONTROL_OVERLOAD_H

#include "control/desk.h"

/* Start with {0}. */
typedef struct Overload {
    double quiet_until_s;
} Overload;

/* Call it every 20 ms or so. */
void overload_check(Overload* overload, const Desk* desk, const Live* live);

#endif
