/* A copy and then a literal. From its top, the head has a bit that is set if the copy keeps the row above and clear if
 * it repeats the symbol before, 4 bits for the copy and 3 for the literal. A field of all ones is followed by more.
 * Here `run` and `literal` count bytes, `phase` is that first bit, and `symbol` is the row that was written last. */
static void read_packet(state *s)
{
    address next = s->next;
    uint32_t head = BYTE_AT(next++);
    uint32_t count = head >> 3 & 15;
    uint32_t byte;
    unsigned shift = 0;
    s->phase = (uint8_t)(head >> 7);
    if (count == 15) {
        do {
            byte = BYTE_AT(next++);
            count += (byte & 0x7f) << shift;
            shift += 7;
        } while (byte > 0x7f);
    }
    s->run = count * s->size;
    count = head & 7;
    if (count == 7) {
        do {
            byte = BYTE_AT(next++);
            count += byte;
        } while (byte == 255);
    }
    s->literal = count * s->size;
    s->next = next;
}

/* Takes up to `room` from a count. */
static size_t take(uint32_t *count, size_t room)
{
    size_t taken = *count < room ? (size_t)*count : room;
    *count -= (uint32_t)taken;
    return taken;
}

static size_t decode(state *s, uint8_t *out, size_t capacity, size_t row_size)
{
    size_t written = take(&s->left, capacity);
    uint8_t *end = out + written;
    while (out != end) {
        const uint8_t *above = (const uint8_t *)(uintptr_t)s->symbol;
        uint8_t *row = out;
        uint8_t *row_end = (size_t)(end - out) < row_size ? end : out + row_size;
        s->symbol = (address)(uintptr_t)row;
        while (out != row_end) {
            size_t room = (size_t)(row_end - out);
            size_t count, at = 0;
            if (s->run > 0) {
                size_t x = (size_t)(out - row);
                const uint8_t *from;
                if (s->phase) {
                    from = above + x;
                } else if (x == 0) {
                    from = above + row_size - s->size;
                    room = room < s->size ? room : s->size;
                } else {
                    from = out - s->size;
                }
                count = take(&s->run, room);
                if (from != out)
                    do out[at] = from[at]; while (++at != count);
            } else if (s->literal > 0) {
                address from = s->next;
                count = take(&s->literal, room);
                s->next += count;
                do out[at] = BYTE_AT(from + at); while (++at != count);
            } else {
                read_packet(s);
                count = 0;
            }
            out += count;
        }
    }
    return written;
}
