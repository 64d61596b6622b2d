/* For libFuzzer: the records of a checkpoint. The checksum is made right, or nothing would get past it. */
#include "core/checksum.h"
#include "grid/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < sizeof(uint32_t))
        return 0;
    Context ctx = {0};
    Crew crew = crew_of(&ctx, NULL);
    char *bytes = context_alloc(&ctx, size, 1);
    const uint32_t checksum = checksum_add(0, data, size - sizeof checksum);
    memcpy(bytes, data, size);
    memcpy(bytes + size - sizeof checksum, &checksum, sizeof checksum);
    Archive archive = {&ctx, NULL, &crew, "fuzz.rhei", fmemopen(bytes, size, "rb")};
    Messages texts = {0};
    LIST_OF(uint32_t) segments = {0};
    double time = 0;
    if (archive_begin_loading(&archive) == RHEI_OK) {
        archive_texts(&archive, "case", &texts);
        ARCHIVE(&archive, "time", time);
        ARCHIVE_LIST(&archive, "segments", segments);
    }
    fclose(archive.file);
    context_release(&ctx);
    return 0;
}
