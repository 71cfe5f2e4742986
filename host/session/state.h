/* What the files behind session.h share. */
#ifndef BASIN_SESSION_STATE_H
#define BASIN_SESSION_STATE_H

#include "session/builder.h"
#include "session/file_watch.h"
#include "session/playback.h"
#include "session/session.h"

/* How much an observer knows of the revision that is playing. */
typedef enum ObserverStage {
    OBSERVER_LATE,    /* nothing: it has no taps in it */
    OBSERVER_READY,   /* it has been prepared */
    OBSERVER_PLAYING, /* it has been told that it plays */
    OBSERVER_IN_STEP, /* it has been told all controls */
} ObserverStage;

typedef struct ObserverLink {
    Observer observer;
    struct ObserverLink* next;
    ObserverStage stage;
} ObserverLink;

/* The rebuilding of the patch; see reload.c. */
typedef struct Reload {
    Builder* builder;
    FileWatches files; /* of the patch and all that it includes, as they were last read */
    bool from_file;    /* and not from a pipe or a plugin's name */
    bool rereading;    /* what is coming was read anew */
    bool outdated;     /* and its file has been saved again since */
    bool wanted;       /* the same patch is to be built again */
    bool asked;        /* the user wants a change that has not been started */
    bool answering;    /* the change under way was asked for */
    bool edited;       /* what is coming has a new text */
    char* assignment;  /* what was asked for; without it or `offered`, a reload */
    Patch* offered;    /* by session_edit() or session_open() */
    EngineOptions offered_options, coming_options;
    double slow_s; /* when to say that the build takes long */
} Reload;

struct Session {
    Backend backend;
    EngineOptions options;
    Log log;
    ObserverLink* observers;
    Probes probes;
    bool started;

    /* `coming` is being built, then it is `playing`, and the one that it has replaced is `leaving`
       until the audio thread has let go. */
    Revision *coming, *playing, *leaving;
    Reload reload;
    Playback playback;
    char learner[PATCH_MAX_NAME + 1]; /* the control that waits for a controller, or "" */
};

/* session.c */

/* Gives a revision that has its engine all else that it needs, and sends it to the audio thread. If
   it succeeds it may still leave a warning in `error`. */
bool session_launch(Session* session, Revision* revision, Error* error);

/* observers.c */
void observers_write(void* session, LogKind kind, const char* line);
bool observers_prepare(Session* session, Revision* revision, Error* error);
void observers_tell_refused(const Session* session, const char* reason);
void observers_move_on(Session* session); /* to the revision that they were prepared for */
void observers_tell_playing(Session* session);
void observers_tell_controls(Session* session);
void observers_free(Session* session);

/* controls.c */
void controls_report_learning(Session* session);

/* reload.c */
void reload_init(Session* session);
void reload_update(Session* session);
void reload_free(Session* session);

/* Takes `assignment`, which is from malloc(), or NULL for the file. */
void reload_ask(Session* session, char* assignment);

#endif
