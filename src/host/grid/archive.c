/* The file is "RHEICKPT" and the format; records of a name's length, the name, a size and so many bytes; and the
 * CRC-32 of all that. Lengths take 1 byte, sizes 8, and the other two 4, in the machine's byte order. */
#include "grid/archive.h"

#include "core/checksum.h"

#include <errno.h>

static const char signature[8] = {'R', 'H', 'E', 'I', 'C', 'K', 'P', 'T'};

void archive_refuse(Archive *archive, const char *reason)
{
    if (archive->status == RHEI_OK)
        archive->status = FAIL(archive->ctx, RHEI_BAD_INPUT, "cannot restart from \"%s\": %s", archive->path, reason);
}

/* ---- Saving. The stream remembers a failed write ---- */

static void put(Archive *archive, const void *bytes, size_t count)
{
    if (!archive->file || count == 0)
        return;
    archive->checksum = checksum_add(archive->checksum, bytes, count);
    fwrite(bytes, 1, count, archive->file);
}

void archive_begin_saving(Archive *archive)
{
    archive->format = ARCHIVE_FORMAT;
    put(archive, signature, sizeof signature);
    put(archive, &archive->format, sizeof archive->format);
}

Status archive_end_saving(Archive *archive)
{
    const uint32_t checksum = archive->checksum;
    put(archive, &checksum, sizeof checksum);
    return archive->status;
}

/* ---- Loading ---- */

static bool get(const Archive *archive, void *bytes, size_t count)
{
    return count == 0 || fread(bytes, count, 1, archive->file) == 1;
}

static bool is_intact(const Archive *archive, uint64_t end)
{
    char buffer[1 << 16];
    uint32_t found = 0, stored = 0;
    rewind(archive->file);
    for (uint64_t done = 0; done < end; done += sizeof buffer) {
        const size_t count = end - done < sizeof buffer ? end - done : sizeof buffer;
        if (!get(archive, buffer, count))
            return false;
        found = checksum_add(found, buffer, count);
    }
    return get(archive, &stored, sizeof stored) && stored == found;
}

static bool list_records(Archive *archive, uint64_t offset, uint64_t end)
{
    while (offset < end) {
        Record *record = LIST_ADD(archive->ctx, archive->records);
        uint8_t length = 0;
        if (!record || fseeko(archive->file, (off_t)offset, SEEK_SET) != 0 || !get(archive, &length, 1) ||
            length > LONGEST_RECORD_NAME || !get(archive, record->name, length) ||
            !get(archive, &record->bytes, sizeof record->bytes))
            return false;
        record->offset = offset + 1 + length + sizeof record->bytes;
        if (record->offset > end || record->bytes > end - record->offset)
            return false;
        offset = record->offset + record->bytes;
    }
    return true;
}

Status archive_begin_loading(Archive *archive)
{
    archive->is_loading = true;
    char start[sizeof signature] = "";
    if (!get(archive, start, sizeof start) || memcmp(start, signature, sizeof start) != 0 ||
        !get(archive, &archive->format, sizeof archive->format))
        archive_refuse(archive, "it is damaged, or no checkpoint");
    else if (fseeko(archive->file, -(off_t)sizeof(uint32_t), SEEK_END) != 0)
        archive_refuse(archive, strerror(errno));
    TRY(archive->status);
    const uint64_t end = (uint64_t)ftello(archive->file);
    if (archive->crew->index == 0 && !is_intact(archive, end))
        archive_refuse(archive, "it is damaged; its checksum is wrong");
    else if (archive->format > ARCHIVE_FORMAT)
        archive_refuse(archive, "a later version of rhei has written it");
    else if (!list_records(archive, sizeof signature + sizeof archive->format, end))
        archive_refuse(archive, "it is damaged");
    return archive->status;
}

/* ---- Records ---- */

static Record *find_record(const Archive *archive, const char *name)
{
    for (size_t k = 0; k < archive->records.count; k++)
        if (!archive->records.items[k].is_taken && strcmp(archive->records.items[k].name, name) == 0)
            return &archive->records.items[k];
    return NULL;
}

/* Leaves the file at the record's bytes, or so many further on. */
static bool open_record(Archive *archive, const char *name, uint64_t bytes, uint64_t skipped)
{
    if (archive->status != RHEI_OK)
        return false;
    if (!archive->is_loading) {
        const uint8_t length = (uint8_t)strlen(name);
        put(archive, &length, sizeof length);
        put(archive, name, length);
        put(archive, &bytes, sizeof bytes);
        return true;
    }
    Record *record = find_record(archive, name);
    if (record && record->bytes == bytes && fseeko(archive->file, (off_t)(record->offset + skipped), SEEK_SET) == 0)
        return record->is_taken = true;
    char reason[RHEI_NAME_SIZE];
    snprintf(reason, sizeof reason, "its \"%s\" does not fit this run", name);
    archive_refuse(archive, reason);
    return false;
}

static void transfer(Archive *archive, void *host, size_t bytes)
{
    if (!archive->is_loading)
        put(archive, host, bytes);
    else if (!get(archive, host, bytes))
        archive_refuse(archive, "it cannot be read to its end");
}

void archive_bytes(Archive *archive, const char *name, void *host, size_t bytes)
{
    if (open_record(archive, name, bytes, 0))
        transfer(archive, host, bytes);
}

void archive_list(Archive *archive, const char *name, void *items_address, size_t *count, size_t *capacity, size_t size)
{
    const Record *record = archive->is_loading ? find_record(archive, name) : NULL;
    if (record && !context_reserve(archive->ctx, items_address, capacity, record->bytes / size, size))
        archive->status = RHEI_RESOURCE;
    else if (record)
        *count = record->bytes / size;
    void *items = NULL;
    memcpy(&items, items_address, sizeof items);
    archive_bytes(archive, name, items, *count * size);
}

static Status add_text(Context *ctx, Messages *texts, size_t known, const char *text)
{
    for (size_t k = 0; k < known; k++)
        if (strcmp(texts->items[k].text, text) == 0)
            return RHEI_OK;
    Message *added = LIST_ADD(ctx, *texts);
    NEED(added);
    added->text = text;
    return RHEI_OK;
}

void archive_texts(Archive *archive, const char *name, Messages *texts)
{
    if (!archive->is_loading) {
        size_t bytes = 0;
        for (size_t k = 0; k < texts->count; k++)
            bytes += strlen(texts->items[k].text) + 1;
        for (size_t k = open_record(archive, name, bytes, 0) ? 0 : texts->count; k < texts->count; k++)
            put(archive, texts->items[k].text, strlen(texts->items[k].text) + 1);
        return;
    }
    LIST_OF(char) all = {0};
    ARCHIVE_LIST(archive, name, all);
    if (all.count > 0 && all.items[all.count - 1])
        archive_refuse(archive, "it is damaged");
    const size_t known = texts->count;
    for (size_t k = 0; archive->status == RHEI_OK && k < all.count; k += strlen(all.items + k) + 1)
        archive->status = add_text(archive->ctx, texts, known, all.items + k);
}

/* ---- Memory of the device ---- */

/* The memory itself where the host can reach it, or else a copy; NULL after a failure. */
static char *borrow(Archive *archive, void *memory, size_t bytes)
{
    if (!memory || archive->status != RHEI_OK)
        return NULL;
    char *copy = device_info(archive->device)->is_host ? memory : context_alloc(archive->ctx, bytes, 1);
    archive->status = copy ? device_download(archive->device, copy, memory, bytes) : RHEI_RESOURCE;
    return archive->status == RHEI_OK ? copy : NULL;
}

static void give_back(Archive *archive, void *memory, char *copy, size_t bytes)
{
    if (!copy || copy == memory)
        return;
    if (archive->is_loading)
        device_upload(archive->device, memory, copy, bytes);
    context_free(archive->ctx, copy);
}

void archive_device(Archive *archive, const char *name, void *memory, size_t bytes)
{
    char *copy = borrow(archive, memory, bytes);
    if (copy)
        archive_bytes(archive, name, copy, bytes);
    give_back(archive, memory, copy, bytes);
}

static void transfer_rows(Archive *archive, char *first, size_t width, size_t stride, int64_t count)
{
    for (int64_t row = 0; row < count && archive->status == RHEI_OK; row++)
        transfer(archive, first + (size_t)row * stride, width);
}

void archive_field(Archive *archive, const char *name, const Layout *layout, double *field)
{
    const size_t size = sizeof *field, bytes = (size_t)layout->size * size,
                 width = (size_t)(layout->nx + HALO + HALO) * size;
    const int64_t rows = layout->ny + HALO + HALO;
    char *copy = borrow(archive, field, bytes);
    if (copy && open_record(archive, name, width * (size_t)rows, 0))
        transfer_rows(archive, copy + (size_t)layout_cell(layout, -HALO, -HALO) * size, width,
                      (size_t)layout->stride * size, rows);
    give_back(archive, field, copy, bytes);
}

/* Each further rank in turn hands its rows to the first. */
static Status collect_rows(Archive *archive, const Grid *part, void *own, size_t size)
{
    Crew *crew = archive->crew;
    const size_t stride = (size_t)part->layout.stride * size;
    for (int rank = 1; rank < crew->count; rank++) {
        const Rows rows = part_rows_of(part, rank, crew->count);
        Parcel parcel = {crew->index ? 0 : rank, crew->index > 0, own, (size_t)(rows.end - rows.first) * stride};
        if (crew->index == 0)
            NEED(parcel.data = context_alloc(archive->ctx, parcel.bytes, 1));
        TRY(crew_exchange(crew, &parcel, crew->index == 0 || crew->index == rank, NULL, NULL));
        if (crew->index > 0)
            continue;
        transfer_rows(archive, parcel.data, (size_t)part->layout.nx * size, stride, rows.end - rows.first);
        context_free(archive->ctx, parcel.data);
    }
    return RHEI_OK;
}

void archive_cells(Archive *archive, const char *name, const Grid *part, void *field, size_t size)
{
    const Layout *layout = &part->layout;
    const size_t bytes = (size_t)layout->size * size, width = (size_t)layout->nx * size;
    const Rows rows = archive->is_loading ? (Rows){0, layout->ny} : part_own_rows(part);
    char *copy = borrow(archive, field, bytes);
    if (copy && open_record(archive, name, width * (size_t)grid_whole_rows(part), width * (size_t)part->rows_below)) {
        char *first = copy + (size_t)layout_cell(layout, 0, rows.first) * size;
        transfer_rows(archive, first, width, (size_t)layout->stride * size, rows.end - rows.first);
        if (!archive->is_loading)
            archive->status = collect_rows(archive, part, first, size);
    }
    give_back(archive, field, copy, bytes);
}
