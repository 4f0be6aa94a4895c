static int repeats_last_symbol(const state *s)
{
    unsigned at;
    if (!s->symbol)
        return 0;
    for (at = 0; at < s->size; at++)
        if (BYTE_AT(s->next + at) != BYTE_AT(s->symbol + at))
            return 0;
    return 1;
}

/* A symbol that equals the one before it is followed by a count of further copies. */
static void read_packet(state *s)
{
    int has_count = repeats_last_symbol(s);
    take_symbol(s);
    s->run = has_count ? 1u + take_byte(s) : 1u;
}
