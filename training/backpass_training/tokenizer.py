"""Moonshine's token table."""

START_TOKEN = 1
END_TOKEN = 2


def read_tokens(table: bytes) -> list[bytes]:
    tokens = []
    position = 0
    while position < len(table):
        length = table[position]
        position += 1
        if length >= 128:
            length += 128 * table[position] - 128
            position += 1
        tokens.append(table[position : position + length])
        position += length
    return tokens


def detokenize(token_ids: list[int], tokens: list[bytes]) -> str:
    text = b"".join(tokens[token_id] for token_id in token_ids).decode(errors="replace")
    return text.replace("▁", " ").strip()
