// expect: error
// message: use of undeclared identifier 'missing'
int main(void) { return missing; }
