
/* This is an animation. The functions above decode its first frame. A loop count of 0 means that it plays for ever. */
#define @MACRO@_FRAME_COUNT @FRAME_COUNT@
#define @MACRO@_LOOP_COUNT @LOOP_COUNT@

/* Starts, or starts again, at the first frame. */
void @NAME@_begin_frames(@NAME@_decoder *decoder);

/* Turns the frame before, which `frame` must still hold, into the next one, and returns its size. Returns 0 after the
 * last frame, or if `capacity` is less than @MACRO@_DECODED_SIZE. */
size_t @NAME@_next_frame(@NAME@_decoder *decoder, uint8_t *frame, size_t capacity);

/* How long the frame with that index, from 0, is shown. Returns 0 if there is none. */
uint32_t @NAME@_frame_millis(uint32_t index);
