package sammy.client;

/** The Python object behind py4j. sammy_fide/gateway/run.py documents each call, and wire.py the strings. */
interface Gateway {
    int PROTOCOL = 1;

    void start(String names, String clauses, String concrete, String given, boolean keepGiven, int maxSize,
            long milliseconds, int workers, int seed);

    String poll(boolean stop);

    String rows(int start, int stop);
}
