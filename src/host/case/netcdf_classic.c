/* The layout is that of Unidata's specification of CDF-1, CDF-2 and CDF-5. Sizes are doubles, which cannot overflow. */
#include "case/netcdf_classic.h"

#include <math.h>
#include <netcdf.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

typedef enum { DIMENSIONS = 10, VARIABLES = 11, ATTRIBUTES = 12 } ListTag;

typedef struct {
    FILE *file;
    double file_bytes;
    int count_bytes, offset_bytes;
    bool is_damaged;
    double lengths[NC_MAX_DIMS]; /* 0 for the dimension of the records */
    int dimension_count, record_variables;
    double fixed_end, first_record_end, record_bytes;
} Header;

static bool require(Header *header, bool holds)
{
    header->is_damaged |= !holds;
    return !header->is_damaged;
}

/* Big-endian. It is 0 after a fault, which ends every loop. */
static double next_number(Header *header, int bytes)
{
    double number = 0;
    for (int k = 0; k < bytes; k++) {
        const int byte = getc(header->file);
        if (!require(header, byte != EOF))
            return 0;
        number = 256 * number + byte;
    }
    return number;
}

/* Of things that the header itself holds. */
static long next_count(Header *header, double most)
{
    const double count = next_number(header, header->count_bytes);
    return require(header, count <= fmin(most, header->file_bytes)) ? (long)count : 0;
}

static long next_list(Header *header, ListTag tag, double most)
{
    const double found = next_number(header, 4);
    const long count = next_count(header, most);
    return require(header, found == (double)tag || (found == 0 && count == 0)) ? count : 0;
}

static int next_type_bytes(Header *header)
{
    static const int bytes[] = {
        [NC_BYTE] = 1,  [NC_CHAR] = 1,   [NC_SHORT] = 2, [NC_INT] = 4,   [NC_FLOAT] = 4, [NC_DOUBLE] = 8,
        [NC_UBYTE] = 1, [NC_USHORT] = 2, [NC_UINT] = 4,  [NC_INT64] = 8, [NC_UINT64] = 8};
    const double type = next_number(header, 4);
    return require(header, type >= NC_BYTE && type <= NC_UINT64) ? bytes[(int)type] : 0;
}

static double padded(double bytes) { return 4 * ceil(bytes / 4); }

static void skip_values(Header *header, int bytes_each, double most)
{
    const double bytes = padded((double)next_count(header, most) * bytes_each);
    require(header, fseek(header->file, (long)bytes, SEEK_CUR) == 0);
}

static void skip_name(Header *header) { skip_values(header, 1, NC_MAX_NAME); }

static void skip_attributes(Header *header)
{
    for (long left = next_list(header, ATTRIBUTES, HUGE_VAL); left > 0 && !header->is_damaged; left--) {
        skip_name(header);
        skip_values(header, next_type_bytes(header), HUGE_VAL);
    }
}

static void measure_variable(Header *header)
{
    skip_name(header);
    bool has_records = false;
    double values = 1;
    for (long left = next_count(header, NC_MAX_VAR_DIMS); left > 0; left--) {
        const double length = header->lengths[next_count(header, header->dimension_count - 1)];
        has_records |= length == 0;
        values *= fmax(length, 1);
    }
    skip_attributes(header);
    const double bytes = values * next_type_bytes(header);
    next_number(header, header->count_bytes); /* the size again, but cut off at 4 GB */
    const double end = next_number(header, header->offset_bytes) + bytes;
    if (!has_records) {
        header->fixed_end = fmax(header->fixed_end, end);
        return;
    }
    header->first_record_end = fmax(header->first_record_end, end);
    /* The records of a single variable are not padded. */
    header->record_bytes = header->record_variables++ ? padded(header->record_bytes) + padded(bytes) : bytes;
}

static const char *walk(Header *header)
{
    const double records = next_number(header, header->count_bytes);
    const bool is_streamed = records >= exp2(8 * header->count_bytes) - 1; /* as many records as there are */
    header->dimension_count = (int)next_list(header, DIMENSIONS, NC_MAX_DIMS);
    for (int k = 0; k < header->dimension_count; k++) {
        skip_name(header);
        header->lengths[k] = next_number(header, header->count_bytes);
    }
    skip_attributes(header);
    for (long left = next_list(header, VARIABLES, HUGE_VAL); left > 0 && !header->is_damaged; left--)
        measure_variable(header);
    if (header->is_damaged)
        return "its NetCDF header is damaged or cut short";
    const double records_end =
        records == 0 || is_streamed ? 0 : header->first_record_end + (records - 1) * header->record_bytes;
    return fmax(header->fixed_end, records_end) > header->file_bytes
               ? "it is shorter than its NetCDF header says; was it copied or downloaded whole?"
               : NULL;
}

const char *netcdf_classic_fault(const char *path)
{
    struct stat status;
    FILE *file = stat(path, &status) == 0 && S_ISREG(status.st_mode) ? fopen(path, "rbe") : NULL;
    if (!file)
        return NULL;
    char magic[4] = "";
    const bool is_classic = fread(magic, sizeof magic, 1, file) == 1 && memcmp(magic, "CDF", 3) == 0;
    const char version = magic[3], *fault = NULL;
    if (is_classic && (version == 1 || version == 2 || version == 5))
        fault = walk(&(Header){.file = file,
                               .file_bytes = (double)status.st_size,
                               .count_bytes = version == 5 ? 8 : 4,
                               .offset_bytes = version == 1 ? 4 : 8});
    fclose(file);
    return fault;
}
