static uint8_t take_byte(state *s)
{
    return BYTE_AT(s->next++);
}

static void take_symbol(state *s)
{
    s->symbol = s->next;
    s->next += s->size;
}

@PACKET@
static uint8_t next_byte(state *s)
{
    uint8_t byte;
    if (s->run == 0 && s->literal == 0)
        read_packet(s);
    byte = s->run > 0 ? BYTE_AT(s->symbol + s->phase) : take_byte(s);
    if (++s->phase == s->size) {
        s->phase = 0;
        if (s->run > 0)
            s->run--;
        else
            s->literal--;
    }
    return byte;
}
