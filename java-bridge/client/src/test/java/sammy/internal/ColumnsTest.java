package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ColumnsTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Configuration;Tea;Tea_OR_0;Milk       | none
            Configuration;Tea;Milk                | has "Milk" where FeatureIDE expects "Tea_OR_0"
            Configuration;Tea;Tea_OR_0            | ends where FeatureIDE expects "Milk"
            Configuration;Tea;Tea_OR_0;Milk;Lemon | has "Lemon" where FeatureIDE expects no more
            """)
    void theFirstColumnOutOfPlaceIsNamed(String header, String expected, @TempDir Path folder) throws Exception {
        Path sample = Files.writeString(folder.resolve("old.csv"), header + "\r\n");
        String warning =
                Columns.misreading(sample, Path.of("tea.uvl"), List.of("Tea", "Tea_OR_0", "Milk")).orElse("none");
        assertTrue(warning.contains(expected), warning);
    }
}
