/* The calls that `bqsim plugin` puts into STM32 sources. Every source gets this header first. */
#pragma once

#ifdef __cplusplus
extern "C" {
#endif

/* `port->IDR` becomes `port[stm32_before_input()].IDR`, and so on. Each gives 0. */
int stm32_before_input(void);
int stm32_before_output(void);
int stm32_before_count(void);
int stm32_before_control(void);
int stm32_before_setting(void);
int stm32_before_status(void);
int stm32_before_data(void);

/* Takes the place of inline assembly, and gives the first output for the first input. */
unsigned stm32_instruction(const char *text, unsigned operand);

/* These bracket the body of Error_Handler(). */
int stm32_enter_error_handler(void);
void stm32_leave_error_handler(const int *unused);

/* The body of each HAL function that does nothing. */
void stm32_ignore(const char *name);

#ifdef __cplusplus
}
#endif
