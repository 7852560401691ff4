/* The digest is SHA-1(key, SHA-1(key, message)), which is not the HMAC of RFC 2104. */
#include <sha1.h>

#include "models/chips/command_layer/layer.h"

enum { KEY_OFFSET = 2 * sizeof(uint32_t), KEY_SIZE = 16 };

/* On the bus, the least significant byte comes first. */
static void reverse(uint8_t bytes[CHALLENGE_SIZE])
{
    for (size_t i = 0; i < CHALLENGE_SIZE / 2; i++) {
        uint8_t byte = bytes[i];
        bytes[i] = bytes[CHALLENGE_SIZE - 1 - i];
        bytes[CHALLENGE_SIZE - 1 - i] = byte;
    }
}

void command_authenticate(const uint8_t *keys, uint8_t message[CHALLENGE_SIZE])
{
    reverse(message);
    for (int round = 0; round < 2; round++) {
        SHA1_CTX hash;
        SHA1Init(&hash);
        SHA1Update(&hash, keys + KEY_OFFSET, KEY_SIZE);
        SHA1Update(&hash, message, CHALLENGE_SIZE);
        SHA1Final(message, &hash);
    }
    reverse(message);
}
