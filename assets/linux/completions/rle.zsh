#compdef rle
# The command writes its own completions, so they always match it. They replace this function.
eval "$(rle completions zsh)" && _rle "$@"
