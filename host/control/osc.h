/* OSC over UDP: its sockets, and its packets. */
#ifndef BASIN_CONTROL_OSC_H
#define BASIN_CONTROL_OSC_H

#include "util/error.h"

#include <stddef.h>
#include <sys/socket.h>

typedef struct OscAddress {
    char host[256], port[8];
} OscAddress;

/* Reads [ADDRESS:]PORT. Without an address it is loopback. */
bool osc_read_address(const char* flag, const char* text, OscAddress* address, Error* error);

/* A socket that never blocks, or -1. liblo's own server would listen on every interface. */
int osc_listen(const OscAddress* address, Error* error);

/* A socket that sends there, or -1. */
int osc_connect(const OscAddress* address, Error* error);

typedef struct OscMessage {
    const char* address;
    double value;
    double due_s; /* on the wall clock, from 1970; 0 for at once */
} OscMessage;

typedef bool (*OscTaker)(void* data, const OscMessage* message, Error* error);

/* Hands on the messages of one packet, bundled or not, each of which must hold one number. Gives
   false if any of them was wrong; the others still count. */
bool osc_dispatch(void* packet, size_t size, OscTaker take, void* data, Error* error);

#endif
