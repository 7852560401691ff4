/* The frequencies that follow from the firmware's RCC set-up. */
#include "hal.h"

#define MHZ UINT32_C(1000000)

enum { I2C_COUNT = 5 };
enum kernel_clock { KERNEL_DEFAULT, KERNEL_SYSCLK, KERNEL_HSI };

/* ST numbers some settings 2, 3, 4 and others by their bits; both are linear in the factor. */
#define FACTOR(setting, low, low_setting, high, high_setting)                                      \
    ((low) + ((int64_t)(setting) - (low_setting)) * ((high) - (low)) /                             \
                 ((int64_t)(high_setting) - (low_setting)))
#define IS(setting, prefix, n) (setting) == prefix##n ? (n):
#define UP_TO_16(setting, prefix)                                                                  \
    IS(setting, prefix, 2) IS(setting, prefix, 4) IS(setting, prefix, 8) IS(setting, prefix, 16)

#ifndef HSI_VALUE
#define HSI_VALUE (family_is("f0 f1 f3") ? 8 * MHZ : family_is("h5 h7") ? 64 * MHZ : 16 * MHZ)
#endif

WEAK uint32_t SystemCoreClock = 72 * MHZ;

static struct {
    uint32_t hsi_hz, msi_hz, pll_hz, system_hz;
    uint32_t apb1_divider, apb2_divider;
    enum kernel_clock i2c[I2C_COUNT];
    bool known, switched;
} clocks = {.apb1_divider = 1, .apb2_divider = 1};

static void run_at(uint32_t system_hz, uint32_t divider)
{
    stm32_settle();
    clocks.known = true;
    clocks.system_hz = system_hz;
    SystemCoreClock = system_hz / divider;
    stm32_set_core_hz(SystemCoreClock);
}

bool stm32_clocks_are_known(void)
{
    return clocks.known;
}

/* A driver without its set-up code may give the frequency in SystemCoreClock. */
void stm32_follow_core_clock(void)
{
    if (!clocks.known)
        stm32_set_core_hz(clocks.system_hz = SystemCoreClock);
#if defined(RCC_CFGR_SW_Pos) && defined(RCC_CFGR_SWS_Pos)
    MODIFY_REG(RCC->CFGR, RCC_CFGR_SWS,
               (RCC->CFGR & RCC_CFGR_SW) >> RCC_CFGR_SW_Pos << RCC_CFGR_SWS_Pos);
#endif
}

void stm32_reset_clocks(void)
{
    clocks.hsi_hz = HSI_VALUE;
    clocks.msi_hz = family_is("l0 l1") ? 2097152 : 4 * MHZ;
    if (!STM32_STAND_IN_HEADERS)
        run_at(family_is("l0 l1 l4 l5 u0 u5 wb wl") ? clocks.msi_hz : clocks.hsi_hz, 1);
    stm32_follow_core_clock();
#ifdef STM32_SET_READY_FLAGS
    STM32_SET_READY_FLAGS;
#endif
}

#if STM32_STAND_IN_HEADERS || (defined(HAS_MSIClockRange) && defined(RCC_MSIRANGE_1))
static uint32_t msi_range_hz(uint32_t range)
{
    static const uint32_t usual_khz[] = {100,  200,  400,   800,   1000,  2000,
                                         4000, 8000, 16000, 24000, 32000, 48000};
    static const uint32_t u5_khz[] = {48000, 24000, 16000, 12000, 4000, 2000, 1330, 1000,
                                      3072,  1536,  1024,  768,   400,  200,  133,  100};
    size_t n = (size_t)FACTOR(range, 0, RCC_MSIRANGE_0, 1, RCC_MSIRANGE_1);
    if (family_is("l0 l1"))
        return UINT32_C(65536) << n % 8;
    return 1000 *
           (family_is("u5") ? u5_khz[n % COUNT_OF(u5_khz)] : usual_khz[n % COUNT_OF(usual_khz)]);
}
#define HAS_MSI
#endif

#ifdef RCC_PLL_ON
#ifdef HAS_PLL1
#define PLL PLL1
#endif

static uint64_t pll_input_hz(const RCC_OscInitTypeDef *init)
{
#ifdef RCC_PLLSOURCE_MSI
    if (init->PLL.PLLSource == RCC_PLLSOURCE_MSI)
        return clocks.msi_hz;
#endif
#ifdef RCC_PLLSOURCE_CSI
    if (init->PLL.PLLSource == RCC_PLLSOURCE_CSI)
        return 4 * MHZ;
#endif
#ifdef RCC_PLL1_SOURCE_CSI
    if (init->PLL.PLLSource == RCC_PLL1_SOURCE_CSI)
        return 4 * MHZ;
#endif
#ifdef RCC_PLLSOURCE_HSI48
    if (init->PLL.PLLSource == RCC_PLLSOURCE_HSI48)
        return 48 * MHZ;
#endif
#ifdef RCC_PLLSOURCE_HSI_DIV2
    if (init->PLL.PLLSource == RCC_PLLSOURCE_HSI_DIV2)
        return 4 * MHZ;
#endif
#ifdef RCC_PLL1_SOURCE_HSE
    if (init->PLL.PLLSource != RCC_PLL1_SOURCE_HSE)
#else
    if (init->PLL.PLLSource != RCC_PLLSOURCE_HSE)
#endif
        return family_is("h5 h7") ? clocks.hsi_hz : HSI_VALUE;
#if defined(RCC_HSE_PREDIV_DIV2) && defined(HAS_HSEPredivValue)
    if (init->HSEPredivValue > RCC_HSE_PREDIV_DIV1)
        return HSE_VALUE / (uint64_t)FACTOR(init->HSEPredivValue, 1, RCC_HSE_PREDIV_DIV1, 2,
                                            RCC_HSE_PREDIV_DIV2);
#endif
    return HSE_VALUE;
}

/* A divider of 0 is one that the firmware left out. */
static uint64_t divided(uint64_t hz, int64_t divider)
{
    return divider > 0 ? hz / (uint64_t)divider : hz;
}

#if STM32_STAND_IN_HEADERS
/* Every setting is its plain number here. */
static uint64_t pll_output_hz(const RCC_OscInitTypeDef *init, uint64_t hz)
{
    if (init->PLL.PLLMUL)
        return divided(hz * init->PLL.PLLMUL, init->PLL.PLLDIV + init->PLL.PREDIV);
    bool uses_p = *STM32_FAMILY ? family_is("f2 f4 f7 h5 h7")
                                : !init->PLL.PLLR || (init->PLL.PLLP && init->PLL.PLLP % 2 == 0);
    return divided(divided(hz * init->PLL.PLLN, init->PLL.PLLM),
                   uses_p ? init->PLL.PLLP : init->PLL.PLLR);
}
#elif defined(HAS_PLLDIV)
static uint64_t pll_output_hz(const RCC_OscInitTypeDef *init, uint64_t hz)
{
    static const unsigned factors[] = {3, 4, 6, 8, 12, 16, 24, 32, 48};
    size_t n = (size_t)FACTOR(init->PLL.PLLMUL, 0, RCC_PLLMUL_3, 1, RCC_PLLMUL_4);
    return divided(hz * factors[n % COUNT_OF(factors)],
                   FACTOR(init->PLL.PLLDIV, 2, RCC_PLLDIV_2, 3, RCC_PLLDIV_3));
}
#elif defined(HAS_PLLMUL)
static uint64_t pll_output_hz(const RCC_OscInitTypeDef *init, uint64_t hz)
{
    int64_t divider = 1;
#ifdef HAS_PREDIV
    divider = FACTOR(init->PLL.PREDIV, 1, RCC_PREDIV_DIV1, 2, RCC_PREDIV_DIV2);
#endif
#ifdef RCC_PLLSOURCE_HSI
    /* In the smaller F0 and F3 parts, this source is the HSI halved, and passes no divider. */
    if (init->PLL.PLLSource == RCC_PLLSOURCE_HSI && RCC_PLLSOURCE_HSI == 0)
        divider = 2;
#endif
    return divided(hz * (uint64_t)FACTOR(init->PLL.PLLMUL, 4, RCC_PLL_MUL4, 6, RCC_PLL_MUL6),
                   divider);
}
#else
static uint64_t pll_output_hz(const RCC_OscInitTypeDef *init, uint64_t hz)
{
    int64_t m = init->PLL.PLLM, out = init->PLL.PLLP;
#ifdef RCC_PLLM_DIV2
    m = FACTOR(m, 1, RCC_PLLM_DIV1, 2, RCC_PLLM_DIV2);
#endif
#if defined(HAS_PLLR) && defined(RCC_PLLR_DIV4)
    out = FACTOR(init->PLL.PLLR, 2, RCC_PLLR_DIV2, 4, RCC_PLLR_DIV4);
#elif defined(HAS_PLLR)
    out = family_is("f2 f4 f7 h5 h7") ? out : init->PLL.PLLR;
#endif
    return divided(divided(hz * init->PLL.PLLN, m), out);
}
#endif
#endif

HAL_FUNCTION(HAL_StatusTypeDef, HAL_RCC_OscConfig, const RCC_OscInitTypeDef *init)
{
    if (!init)
        return HAL_ERROR;
#ifdef HAS_MSI
    if (init->OscillatorType & RCC_OSCILLATORTYPE_MSI)
        clocks.msi_hz = msi_range_hz(init->MSIClockRange);
#endif
#ifdef RCC_HSI_DIV8
    if (init->OscillatorType & RCC_OSCILLATORTYPE_HSI) {
#ifdef HAS_HSIDiv
        uint32_t setting = init->HSIDiv;
#else
        uint32_t setting = init->HSIState;
#endif
        clocks.hsi_hz = HSI_VALUE / (IS(setting, RCC_HSI_DIV, 2) IS(setting, RCC_HSI_DIV, 4)
                                         IS(setting, RCC_HSI_DIV, 8) 1);
    }
#endif
#ifdef RCC_PLL_ON
    if (init->PLL.PLLState != RCC_PLL_ON)
        return HAL_OK;
    clocks.pll_hz = (uint32_t)pll_output_hz(init, pll_input_hz(init));
    /* A driver may show only this much of its set-up. */
    if (STM32_STAND_IN_HEADERS && !clocks.switched && clocks.pll_hz)
        run_at(clocks.pll_hz, 1);
#endif
    return HAL_OK;
}
#undef PLL

#ifdef RCC_RC64MPLL_DIV1
/* The WB0 family has one divider, and runs its peripherals at 16 MHz. */
static bool switch_clocks(const RCC_ClkInitTypeDef *init)
{
    run_at(64 * MHZ, UP_TO_16(init->SYSCLKDivider, RCC_RC64MPLL_DIV) 1);
    clocks.hsi_hz = 16 * MHZ;
    for (size_t i = 0; i < I2C_COUNT; i++)
        clocks.i2c[i] = KERNEL_HSI;
    return true;
}
#else
static uint32_t source_hz(uint32_t source)
{
#if defined(RCC_SYSCLKSOURCE_PLLCLK)
    if (source == RCC_SYSCLKSOURCE_PLLCLK)
        return clocks.pll_hz;
#endif
#ifdef RCC_SYSCLKSOURCE_MSI
    if (source == RCC_SYSCLKSOURCE_MSI)
        return clocks.msi_hz;
#endif
#ifdef RCC_SYSCLKSOURCE_HSI48
    if (source == RCC_SYSCLKSOURCE_HSI48)
        return 48 * MHZ;
#endif
    return source == RCC_SYSCLKSOURCE_HSE ? HSE_VALUE : clocks.hsi_hz;
}

/* In some families, RCC_HCLK_DIV names the AHB's divider, and each APB has its own constants. */
#if defined(RCC_APB1_DIV2) && !STM32_STAND_IN_HEADERS
#define APB_DIVIDER(setting, bus) (UP_TO_16(setting, RCC_##bus##_DIV) 1)
#else
#define APB_DIVIDER(setting, bus) (UP_TO_16(setting, RCC_HCLK_DIV) 1)
#endif

static uint32_t ahb_divider(const RCC_ClkInitTypeDef *init)
{
#if defined(RCC_HCLK_DIV512) && !STM32_STAND_IN_HEADERS
    return UP_TO_16(init->AHBCLKDivider, RCC_HCLK_DIV) 1;
#else
    return UP_TO_16(init->AHBCLKDivider, RCC_SYSCLK_DIV) 1;
#endif
}

static bool switch_clocks(const RCC_ClkInitTypeDef *init)
{
    uint32_t hz =
        init->ClockType & RCC_CLOCKTYPE_SYSCLK ? source_hz(init->SYSCLKSource) : clocks.system_hz;
    if (hz == 0) /* the PLL is not running */
        return STM32_STAND_IN_HEADERS;
    run_at(hz, ahb_divider(init));
    clocks.apb1_divider = clocks.apb2_divider = APB_DIVIDER(init->APB1CLKDivider, APB1);
#ifdef HAS_APB2CLKDivider
    clocks.apb2_divider = APB_DIVIDER(init->APB2CLKDivider, APB2);
#endif
    return true;
}
#endif

HAL_FUNCTION(HAL_StatusTypeDef, HAL_RCC_ClockConfig, const RCC_ClkInitTypeDef *init)
{
    if (!init || !switch_clocks(init))
        return HAL_ERROR;
    clocks.switched = true;
    return HAL_InitTick(TICK_INT_PRIORITY);
}

/* Code on the LL drivers states the frequency that it has set up. */
HAL_FUNCTION(void, LL_SetSystemCoreClock, uint32_t hz)
{
    run_at(hz, 1);
    HAL_InitTick(TICK_INT_PRIORITY);
}

HAL_FUNCTION(void, SystemCoreClockUpdate, void)
{
    SystemCoreClock = stm32_core_hz();
}

#if defined(RCC_I2C1CLKSOURCE_HSIKER) && !defined(RCC_I2C1CLKSOURCE_HSI)
#define RCC_I2C1CLKSOURCE_HSI RCC_I2C1CLKSOURCE_HSIKER
#endif
#define TAKE_KERNEL_CLOCK(number, name, member)                                                    \
    if (init->PeriphClockSelection & RCC_PERIPHCLK_##name)                                         \
    clocks.i2c[number] = init->member == RCC_##name##CLKSOURCE_HSI      ? KERNEL_HSI               \
                         : init->member == RCC_##name##CLKSOURCE_SYSCLK ? KERNEL_SYSCLK            \
                                                                        : KERNEL_DEFAULT

HAL_FUNCTION(HAL_StatusTypeDef, HAL_RCCEx_PeriphCLKConfig, const RCC_PeriphCLKInitTypeDef *init)
{
#if defined(HAS_I2c1ClockSelection) && defined(RCC_I2C1CLKSOURCE_SYSCLK)
    TAKE_KERNEL_CLOCK(1, I2C1, I2c1ClockSelection);
#endif
#if defined(HAS_I2c2ClockSelection) && defined(RCC_I2C2CLKSOURCE_SYSCLK)
    TAKE_KERNEL_CLOCK(2, I2C2, I2c2ClockSelection);
#endif
#if defined(HAS_I2c3ClockSelection) && defined(RCC_I2C3CLKSOURCE_SYSCLK)
    TAKE_KERNEL_CLOCK(3, I2C3, I2c3ClockSelection);
#endif
#if defined(HAS_I2c4ClockSelection) && defined(RCC_I2C4CLKSOURCE_SYSCLK)
    TAKE_KERNEL_CLOCK(4, I2C4, I2c4ClockSelection);
#endif
#ifdef HAS_I2c123ClockSelection
    if (init->PeriphClockSelection & RCC_PERIPHCLK_I2C123)
        for (size_t i = 1; i <= 3; i++)
            clocks.i2c[i] =
                init->I2c123ClockSelection == RCC_I2C123CLKSOURCE_HSI ? KERNEL_HSI : KERNEL_DEFAULT;
#endif
    return init ? HAL_OK : HAL_ERROR;
}

HAL_FUNCTION(uint32_t, HAL_RCC_GetSysClockFreq, void)
{
    stm32_settle();
    return clocks.system_hz;
}

HAL_FUNCTION(uint32_t, HAL_RCC_GetHCLKFreq, void)
{
    return SystemCoreClock;
}

HAL_FUNCTION(uint32_t, HAL_RCC_GetPCLK1Freq, void)
{
    return SystemCoreClock / clocks.apb1_divider;
}

HAL_FUNCTION(uint32_t, HAL_RCC_GetPCLK2Freq, void)
{
    return SystemCoreClock / clocks.apb2_divider;
}

/* A timer runs at twice the rate of a divided bus. */
uint32_t stm32_timer_hz(bool on_apb2)
{
    uint32_t divider = on_apb2 ? clocks.apb2_divider : clocks.apb1_divider;
    return stm32_core_hz() / (divider > 1 ? divider / 2 : 1);
}

uint32_t stm32_i2c_kernel_hz(unsigned number)
{
    enum kernel_clock clock = clocks.i2c[number % I2C_COUNT];
    bool lacks_pclk = family_is("f3") || (family_is("f0") && number == 1);
    if (clock == KERNEL_SYSCLK)
        return clocks.system_hz;
    if (clock == KERNEL_HSI || lacks_pclk)
        return family_is("g0") ? HSI_VALUE : clocks.hsi_hz;
    return stm32_core_hz() / clocks.apb1_divider;
}
