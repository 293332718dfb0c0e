package sammy.client;

/** The Python object behind py4j. sammy_fide/gateway/run.py documents each call, and wire.py the strings. */
interface Gateway {
    int PROTOCOL = 5;

    /** The fields are those of sammy_fide/gateway/order.py. */
    void put(String field, String value);

    void start(String task);

    String poll(boolean stop);

    String rows(int start, int stop);

    String warnings();
}
