/* Taps on an engine's outputs and on each of its nodes. They rest unless a page looks. */
#ifndef BASIN_WEB_STREAMS_H
#define BASIN_WEB_STREAMS_H

#include "session/taps.h"

enum {
    STREAM_CHANNELS = 8, /* of the patch's outputs, and of a node's */
    STREAM_NODES = 128,
    STREAM_NEURONS = 128, /* but all of a network whose state can be imposed */
    STREAM_MOST_NEURONS = 1024,
};

typedef struct NodeStreams {
    SignalTap* signals; /* each may be NULL */
    NeuronTap* neurons;
    uint32_t* order; /* of the rows */
    bool spiking;
} NodeStreams;

typedef struct Streams {
    Arena arena;
    const Engine* engine;
    SignalTap* outputs; /* or NULL */
    NodeStreams* nodes;
    uint32_t node_count;
    struct Packet* packet; /* scratch */
} Streams;

/* A node of -1 stands for the patch. */
typedef struct StreamReaders {
    void* data;
    bool (*want)(void* data, int node);
    void (*send)(void* data, int node, const void* bytes, size_t size);
} StreamReaders;

/* NULL if memory runs out. The taps stay the engine's. */
Streams* streams_new(const Engine* engine, Taps* taps);
void streams_free(Streams* streams); /* accepts NULL */

/* Sends what has come, and wakes or rests each tap. */
void streams_drain(const Streams* streams, StreamReaders readers);

#endif
