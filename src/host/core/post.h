/* What the MPI module provides. Only core/crew.c and the module include this. A failure of MPI itself ends the job. */
#ifndef RHEI_CORE_POST_H
#define RHEI_CORE_POST_H

#include "core/crew.h"

typedef struct {
    const char *version;
    bool (*open)(Seat *seat); /* true if it has started MPI, and must also end it */
    void (*close)(void);
    int (*least)(int value);                  /* over all ranks; a long wait costs no processor time */
    void (*merge)(void *bytes, size_t count); /* their bitwise or, over all ranks */
    /* Sends and receives the parcels, and calls `meanwhile`, unless that is NULL, while they travel. */
    void (*exchange)(const Parcel *parcels, int count, void (*meanwhile)(void *), void *user);
} Post;

enum { MOST_PARCELS = 4 };

/* The one symbol of the module. */
#define POST_ENTRY_NAME "rhei_mpi_post"
typedef const Post *PostEntry(void);

#endif
