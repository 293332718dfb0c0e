package sammy.client;

/** The Python object behind py4j. sammy_fide/gateway/run.py documents each call, and wire.py the strings. */
interface Gateway {
    int PROTOCOL = 3;

    void start(String names, String clauses, String concrete, String given, String use, int maxSize,
            long milliseconds, int workers, int seed, String origin, String labels, String report, String title,
            int strength);

    String poll(boolean stop);

    String rows(int start, int stop);

    String warnings();
}
