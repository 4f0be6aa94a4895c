static int repeats_last_symbol(const rle_stream *s)
{
    unsigned at;
    if (s->symbol == NULL)
        return 0;
    for (at = 0; at < s->size; at++)
        if (RLE_FLASH_BYTE(s->next + at) != RLE_FLASH_BYTE(s->symbol + at))
            return 0;
    return 1;
}

/* A symbol that equals the one before it is followed by a count of further copies. */
static void read_packet(rle_stream *s)
{
    int has_count = repeats_last_symbol(s);
    take_symbol(s);
    s->run = has_count ? 1u + take_byte(s) : 1u;
}
