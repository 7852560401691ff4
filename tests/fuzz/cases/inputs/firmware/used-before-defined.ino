struct P { int x; } p;
void setup() { show(R"x(})x", '{'); }
void show(const char *t, char c) {}
