/* The data is the lengths of the alternating runs of 0 and 1 bits, packed from each byte's top bit down.
 * Here `run` counts bits, `phase` is the place within the encoded byte, and `literal` is 1 during a run of zeros. */
static uint32_t take_count(state *s)
{
    uint32_t count = 0;
    unsigned bits;
    for (bits = s->parameter; bits > 0; bits--) {
        count = count << 1 | ((uint32_t)BYTE_AT(s->next) >> (7 - s->phase) & 1);
        if (++s->phase == 8) {
            s->phase = 0;
            s->next++;
        }
    }
    return count;
}

static uint8_t next_byte(state *s)
{
    uint32_t byte = 0;
    unsigned bits;
    for (bits = 8; bits > 0; bits--) {
        while (s->run == 0) {
            s->run = take_count(s);
            s->literal ^= 1;
        }
        s->run--;
        byte = byte << 1 | (s->literal ^ 1);
    }
    return (uint8_t)byte;
}
