/* The digest is SHA-1(key, SHA-1(key, message)), which is not the HMAC of RFC 2104. */
#include <sha1.h>

#include "models/chips/impedance_track/firmware.h"

enum { KEY_OFFSET = 2 * IT_KEY_SIZE, KEY_SIZE = 16 };

/* On the bus, the least significant byte comes first. */
static void reverse(uint8_t bytes[IT_CHALLENGE_SIZE])
{
    for (size_t i = 0; i < IT_CHALLENGE_SIZE / 2; i++) {
        uint8_t byte = bytes[i];
        bytes[i] = bytes[IT_CHALLENGE_SIZE - 1 - i];
        bytes[IT_CHALLENGE_SIZE - 1 - i] = byte;
    }
}

void it_authenticate(const struct it *it, uint8_t message[IT_CHALLENGE_SIZE])
{
    reverse(message);
    for (int round = 0; round < 2; round++) {
        SHA1_CTX hash;
        SHA1Init(&hash);
        SHA1Update(&hash, it_bytes(it, IT_KEY_SUBCLASS) + KEY_OFFSET, KEY_SIZE);
        SHA1Update(&hash, message, IT_CHALLENGE_SIZE);
        SHA1Final(message, &hash);
    }
    reverse(message);
}
