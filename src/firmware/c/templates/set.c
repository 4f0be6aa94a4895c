/* Exported by RLE Studio: @COUNT@ images, @FORMAT@, in the variant @VARIANT@.
 * Use, change and pass on this code as you like; no notice is needed. */

@INCLUDE@
@DATA_AND_SEEK@
/* Two numbers for each image: where its data starts, and its height and width in 16 bits each. */
static const uint32_t @NAME@_table[2 * @MACRO@_COUNT] RLE_FLASH = {
@TABLE@};

static uint32_t @NAME@_entry(unsigned image, unsigned column)
{
    return image < @MACRO@_COUNT ? RLE_FLASH_WORD(@NAME@_table, 2 * image + column) : 0;
}

uint16_t @NAME@_width(unsigned image)
{
    return (uint16_t)@NAME@_entry(image, 1);
}

uint16_t @NAME@_height(unsigned image)
{
    return (uint16_t)(@NAME@_entry(image, 1) >> 16);
}

void @NAME@_begin_rows(@NAME@_decoder *decoder, unsigned image)
{
    uint32_t width = @NAME@_width(image);
    uint32_t height = @NAME@_height(image);
    uint32_t row_size = (width * @COLUMN_BITS@ + 7) / 8;
    decoder->row_size = (size_t)row_size;
    @NAME@_seek(&decoder->stream, @NAME@_entry(image, 0), row_size * @ROW_COUNT@);
}

size_t @NAME@_next_row(@NAME@_decoder *decoder, uint8_t *out, size_t capacity)
{
    size_t row_size = decoder->row_size;
    return capacity < row_size ? 0 : @READ@(&decoder->stream, out, row_size@ROW_ARGUMENT@);
}

size_t @NAME@_decode(unsigned image, uint8_t *out, size_t capacity)
{
    @NAME@_decoder whole;
    @NAME@_decoder *decoder = &whole;
    @NAME@_begin_rows(decoder, image);
    return @READ@(&decoder->stream, out, capacity@ROW_ARGUMENT@);
}
