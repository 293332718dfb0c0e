import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import sammy.client.Request;
import sammy.client.Result;
import sammy.client.Sammy;

/**
 * Samples a formula through the Java client, by turns with one worker and two. Arguments: a file and the number of
 * rounds. The file has the variables' names, the concrete ones, and then a clause a line, all separated by tabs.
 */
class WindowsClient {
    public static void main(String[] arguments) throws Exception {
        List<String[]> lines = Files.readAllLines(Path.of(arguments[0])).stream().map(line -> line.split("\t")).toList();
        List<int[]> clauses = lines.stream().skip(2)
                .map(line -> Arrays.stream(line).mapToInt(Integer::parseInt).toArray()).toList();
        for (int round = 0; round < Integer.parseInt(arguments[1]); round++) {
            for (int workers = 1; workers <= 2; workers++) {
                Request request = new Request(List.of(lines.get(0)), clauses).concrete(List.of(lines.get(1)));
                long started = System.nanoTime();
                Result result = new Sammy().sample(request.workers(workers).seed(round));
                System.out.println("run " + workers + " " + (System.nanoTime() - started) / 1e9 + " " + result.size()
                        + " " + result.isOptimal());
            }
        }
    }
}
