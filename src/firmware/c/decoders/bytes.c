@STEP@
static size_t decode(state *s, uint8_t *out, size_t capacity)
{
    size_t written = 0;
    for (; written < capacity && s->left > 0; s->left--)
        out[written++] = next_byte(s);
    return written;
}
