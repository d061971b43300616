// Prints each component of a record with the annotations that reflection sees. Arguments: CLASS FOLDER...
import java.net.*;
import java.nio.file.Path;
import java.util.Arrays;

public class Components {
    public static void main(String[] arguments) throws Exception {
        URL[] folders = new URL[arguments.length - 1];
        for (int i = 0; i < folders.length; i++) folders[i] = Path.of(arguments[i + 1]).toUri().toURL();
        for (var component : new URLClassLoader(folders).loadClass(arguments[0]).getRecordComponents()) {
            System.out.println(component.getName() + " " + Arrays.toString(component.getAnnotations()));
        }
    }
}
