/* Named records in a file with a checksum. One function both saves and restores a state: each call below writes its
 * argument, or fills it from the next record of that name. The first failure turns later calls into no-ops.
 *
 * Names and contents are the stored format of a checkpoint. To change one, raise ARCHIVE_FORMAT, and go on reading the
 * old one where `format` is lower.
 */
#ifndef RHEI_GRID_ARCHIVE_H
#define RHEI_GRID_ARCHIVE_H

#include "device.h"
#include "grid/part.h"

#include <stdio.h>

enum { ARCHIVE_FORMAT = 1, LONGEST_RECORD_NAME = 63 };

typedef struct {
    char name[LONGEST_RECORD_NAME + 1];
    uint64_t offset, bytes;
    bool is_taken;
} Record;

/* The caller sets the first five. */
typedef struct {
    Context *ctx;
    Device *device;
    Crew *crew;
    const char *path; /* for messages */
    FILE *file;       /* while saving, NULL on all ranks but the first */
    bool is_loading;
    uint32_t format, checksum;
    LIST_OF(Record) records;
    Status status;
} Archive;

void archive_begin_saving(Archive *archive);
Status archive_end_saving(Archive *archive);

/* Refuses a file that is damaged, or of a later format. */
Status archive_begin_loading(Archive *archive);

void archive_bytes(Archive *archive, const char *name, void *host, size_t bytes);
#define ARCHIVE(archive, name, variable) archive_bytes(archive, name, &(variable), sizeof(variable))

void archive_list(Archive *archive, const char *name, void *items_address, size_t *count, size_t *capacity,
                  size_t size);
#define ARCHIVE_LIST(archive, name, list) \
    archive_list(archive, name, &(list).items, &(list).count, &(list).capacity, sizeof *(list).items)

/* Loading adds those that the list lacks. */
void archive_texts(Archive *archive, const char *name, Messages *texts);

/* These three take memory on the device, and pass over NULL. */
void archive_device(Archive *archive, const char *name, void *memory, size_t bytes);
void archive_field(Archive *archive, const char *name, const Layout *layout, double *field); /* with its halo */

/* The cells of a whole grid, however that is split now or later. */
void archive_cells(Archive *archive, const char *name, const Grid *part, void *field, size_t size);

/* While loading: records that the file does not fit the run. */
void archive_refuse(Archive *archive, const char *reason);

#endif
