package sammy.internal;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlacesTest {
    @ParameterizedTest
    @CsvSource({"model.xml, configs, samples/model-xml", "model.uvl, , samples/model-uvl",
        "v1.2/car.v2.uvl, configs, samples/v1.2/car.v2-uvl", "model.xml, Samples/, sammy-samples/model-xml"})
    void eachModelHasAFolderThatFeatureIdeDoesNotParse(String model, String parsed, String folder) {
        assertEquals(folder, Places.ownFolder(model, parsed));
        assertEquals(folder + "/product-generator", Places.productGeneratorFolder(model, parsed));
    }

    @ParameterizedTest
    @CsvSource({"configs, true", "configs/sammy, true", "Configs, true", "configs2, false", "old/configs, false"})
    void foldersBelowTheParsedOneAreParsedToo(String folder, boolean parsed) {
        assertEquals(parsed, Places.isInside(folder, "configs"));
    }

    @ParameterizedTest
    @CsvSource({"20, 100, false", "99, 10, false", "100, 10, true", "30, 6000, true"})
    void bothTheNumberAndTheSizeOfFilesCount(int files, int features, boolean many) {
        assertEquals(many, Places.areMany(files, features));
    }
}
