/* Work that takes simulated time is a state machine, continued after each event that it awaits. */
#pragma once

enum progress { PROGRESS_BUSY, PROGRESS_DONE, PROGRESS_FAILED };
