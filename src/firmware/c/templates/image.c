/* Exported by RLE Studio: @WIDTH@ x @HEIGHT@ pixels, @FORMAT@, in the variant @VARIANT@.
 * Use, change and pass on this code as you like; no notice is needed. */

@INCLUDE@
@DATA_AND_SEEK@
void @NAME@_begin_rows(@NAME@_decoder *decoder)
{
    @NAME@_seek(decoder, 0, @MACRO@_DECODED_SIZE);
}

size_t @NAME@_next_row(@NAME@_decoder *decoder, uint8_t *out, size_t capacity)
{
    return capacity < @MACRO@_ROW_SIZE ? 0 : @READ@(decoder, out, @MACRO@_ROW_SIZE@ROW_ARGUMENT@);
}

size_t @NAME@_decode(uint8_t *out, size_t capacity)
{
    @NAME@_decoder decoder;
    @NAME@_begin_rows(&decoder);
    return @READ@(&decoder, out, capacity@ROW_ARGUMENT@);
}
@ANIMATION_DEFINITIONS@