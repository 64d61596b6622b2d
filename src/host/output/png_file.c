#include "output/png_file.h"

#include <math.h>
#include <png.h>
#include <stdlib.h>

static void give_up(png_structp png, png_const_charp message)
{
    (void)message;
    png_longjmp(png, 1);
}

static void write_rows(png_structp png, png_infop info, cairo_surface_t *image)
{
    const int height = cairo_image_surface_get_height(image);
    png_set_filter(png, 0, PNG_FILTER_UP);
    png_set_compression_level(png, 2);
    png_set_IHDR(png, info, (png_uint_32)cairo_image_surface_get_width(image), (png_uint_32)height, 8,
                 PNG_COLOR_TYPE_RGB, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    png_write_info(png, info);
    const bool is_little_endian = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__; /* a pixel is a word */
    png_set_filler(png, 0, is_little_endian ? PNG_FILLER_AFTER : PNG_FILLER_BEFORE);
    if (is_little_endian)
        png_set_bgr(png);
    for (ptrdiff_t row = 0; row < height; row++)
        png_write_row(png, cairo_image_surface_get_data(image) + row * cairo_image_surface_get_stride(image));
    png_write_end(png, info);
}

static bool try_writing(png_structp png, png_infop info, cairo_surface_t *image, FILE *file)
{
    if (setjmp(png_jmpbuf(png)))
        return false;
    png_init_io(png, file);
    write_rows(png, info, image);
    return true;
}

bool picture_write(cairo_surface_t *image, FILE *file)
{
    cairo_surface_flush(image);
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, give_up, NULL);
    png_infop info = png ? png_create_info_struct(png) : NULL;
    const bool is_written = info && try_writing(png, info, image, file);
    png_destroy_write_struct(&png, &info);
    return is_written;
}

Status picture_encode(Context *ctx, cairo_surface_t *image, Encoded *png)
{
    char *bytes = NULL;
    FILE *memory = open_memstream(&bytes, &png->size);
    const bool is_written =
        memory && cairo_surface_status(image) == CAIRO_STATUS_SUCCESS && picture_write(image, memory);
    const bool is_closed = memory && fclose(memory) == 0;
    NEED(context_defer(ctx, free, png->bytes = bytes));
    return is_written && is_closed ? RHEI_OK : FAIL(ctx, RHEI_RESOURCE, "out of memory for a picture");
}

Status sprite_encode(Context *ctx, const Sprite *sprite, Encoded *png)
{
    uint8_t palette[PALETTE_SIZE][4] = {{0}};
    for (int k = 1; k < PALETTE_SIZE; k++) {
        const double parts[] = {sprite->palette[k].red, sprite->palette[k].green, sprite->palette[k].blue, 1};
        for (size_t part = 0; part < COUNT_OF(parts); part++)
            palette[k][part] = (uint8_t)lround(UINT8_MAX * parts[part]);
    }
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = (png_uint_32)sprite->width,
                       .height = (png_uint_32)sprite->height,
                       .format = PNG_FORMAT_RGBA_COLORMAP,
                       .flags = PNG_IMAGE_FLAG_FAST,
                       .colormap_entries = PALETTE_SIZE};
    png->size = PNG_IMAGE_PNG_SIZE_MAX(image);
    NEED(png->bytes = context_alloc(ctx, png->size, 1));
    return png_image_write_to_memory(&image, png->bytes, &png->size, false, sprite->pixels, 0, palette)
               ? RHEI_OK
               : FAIL(ctx, RHEI_RESOURCE, "cannot encode a picture: %s", image.message);
}
