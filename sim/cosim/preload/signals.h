/* Signals that the program sends, and the details of those that its timers send. */
#pragma once

#include <signal.h>
#include <sys/types.h>

/* Any thread may be about to wake. */
void signals_note_sent(void);
/* A signal has been taken. If it is a timer's, it gets the details that the kernel would give. */
void signals_amend(siginfo_t *details);
/* The same for the result of any read, in case that was of a signalfd. */
void signals_amend_read(int file, void *bytes, ssize_t size);
